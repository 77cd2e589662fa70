package org.tapeloop.tools.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.tape.image.ImageFormat;
import org.tapeloop.tools.output.Progress;

class ExportTest {
    private static final byte[] FILEMARK = new byte[4];

    @TempDir
    Path folder;

    private Path image() {
        return folder.resolve("out.tap");
    }

    /** Exports one filemark, while another program writes {@code theirs} under the image's name. */
    private void exportBeside(String theirs, boolean force) throws IOException {
        Cartridges library = (Cartridges) Proxy.newProxyInstance(
                Cartridges.class.getClassLoader(), new Class<?>[] {Cartridges.class}, (proxy, read, cursor) -> {
                    Files.writeString(image(), theirs);
                    return FILEMARK;
                });
        try (Progress progress = Progress.onTerminal(new PrintWriter(Writer.nullWriter()), "Exporting")) {
            new Export("A", 0, new Cartridges.Extent(0, 1000, 0, 1, 1, List.of()))
                    .write(library, image(), ImageFormat.SIMH, force, progress);
        }
    }

    @ParameterizedTest
    @CsvSource({"false, precious", "false, ''", "true, precious"})
    void aFileThatAppearsOrFillsMeanwhileIsKept(boolean emptyAtFirst, String theirs) throws IOException {
        if (emptyAtFirst) {
            Files.createFile(image());
        }
        assertThatThrownBy(() -> exportBeside(theirs, false))
                .hasMessage(image() + " has appeared during the export; --force replaces it");
        assertThat(image()).hasContent(theirs);
        assertThat(folder.toFile().list()).containsExactly("out.tap");
    }

    @Test
    void forceReplacesIt() throws IOException {
        exportBeside("precious", true);
        assertThat(image()).hasBinaryContent(FILEMARK);
    }

    @Test
    void aFileThatStaysEmptyIsReplacedAndNoDraftIsLeft() throws IOException {
        Files.createFile(image());
        exportBeside("", false);
        assertThat(image()).hasBinaryContent(FILEMARK);
        assertThat(folder.toFile().list()).containsExactly("out.tap");
    }
}
