package org.tapeloop.tape.cartridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.tape.cartridge.Shelf.FILEMARK;
import static org.tapeloop.tape.cartridge.Shelf.LABEL;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.tape.disk.LocalDisk;
import org.tapeloop.tape.disk.SimulatedDisk;

/** What an administrator's tools do to the real folder of a cartridge that is loaded. */
class ChangedFilesTest {
    /** Long enough to go past the page cache, and not a whole number of disk blocks. */
    private static final String LARGE = "L".repeat(300_001);

    @TempDir
    private Path root;

    private Path folder;
    private Shelf shelf;

    @BeforeEach
    void makeCartridge() throws IOException {
        shelf = new Shelf(new LocalDisk(root)).holding("A", FILEMARK);
        folder = root.resolve(LABEL);
    }

    @ParameterizedTest(name = "{0}, {1}")
    @CsvSource({
        "cp -a, idle", "cp -a, writing",
        "rsync, idle", "rsync, writing",
        "in place, idle", "in place, writing"
    })
    void aRestoredFolderIsNeverWrittenTo(String tool, String state) throws IOException {
        Map<String, String> backup = files();
        Cartridge cartridge = shelf.open();
        Partition tape = cartridge.partition(0);
        Shelf.write(tape, 2, LARGE);
        if (state.equals("idle")) {
            tape.sync();
        }
        if (tool.equals("cp -a")) {
            Files.move(folder, root.resolve("old"));
            Files.createDirectory(folder);
        }
        for (Map.Entry<String, String> file : backup.entrySet()) {
            Path written = folder.resolve(tool.equals("rsync") ? ".part" : file.getKey());
            restore(written, file.getValue());
            Files.move(written, folder.resolve(file.getKey()), StandardCopyOption.ATOMIC_MOVE);
        }

        assertThatThrownBy(() -> writeAndSync(tape, "B"))
                .hasMessageContaining(folder.toString())
                .hasMessageEndingWith("while it was loaded; unload it and load it again");
        assertThatThrownBy(() -> tape.erase(0)).isInstanceOf(CartridgeException.class);
        assertThatThrownBy(() -> cartridge.format(List.of(1000L, 1000L))).isInstanceOf(CartridgeException.class);
        assertThatThrownBy(() -> cartridge.setWriteProtected(true)).isInstanceOf(CartridgeException.class);
        assertThatThrownBy(cartridge::close).isInstanceOf(CartridgeException.class);
        assertThat(files()).isEqualTo(backup);
        assertThat(shelf.contents()).containsExactly("A", FILEMARK);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.records", "0.index", "manifest.a", "manifest.b"})
    void aSyncFailsIfAFileWasDeletedAfterTheWrite(String name) throws IOException {
        try (Cartridge cartridge = shelf.open()) {
            Partition tape = cartridge.partition(0);
            Shelf.write(tape, 2, "B");
            Files.delete(folder.resolve(name));
            assertThatThrownBy(tape::sync).hasMessageContaining(folder.resolve(name) + " was removed");
            assertThat(tape.end().objects()).isEqualTo(2);
            assertThat(folder.resolve(name)).doesNotExist();
        }
    }

    @Test
    void anOlderRecordsFileOfTheSameLengthIsNoticed() throws IOException {
        String older = files().get("0.records");
        try (Cartridge cartridge = shelf.holding("Z", FILEMARK).open()) {
            restore(folder.resolve("0.records"), older);
            assertThatThrownBy(() -> writeAndSync(cartridge.partition(0), "B"))
                    .hasMessageContaining("0.records was changed");
        }
        assertThat(files().get("0.records")).isEqualTo(older);
    }

    @Test
    void unsyncedDataThatIsOverwrittenInPlaceIsNotAcknowledged() throws IOException {
        try (Cartridge cartridge = shelf.open()) {
            Shelf.write(cartridge.partition(0), 2, LARGE, LARGE);
            shelf.flip("0.records", 400_000);
            Files.setLastModifiedTime(folder.resolve("0.records"), FileTime.fromMillis(0));
            assertThatThrownBy(cartridge.partition(0)::sync).hasMessageContaining("0.records was changed");
        }
    }

    @Test
    void aNewModificationTimeAloneStopsNothing() throws IOException {
        try (Cartridge cartridge = shelf.open()) {
            Partition tape = cartridge.partition(0);
            Shelf.write(tape, 2, LARGE);
            for (String name : files().keySet()) {
                Files.setLastModifiedTime(folder.resolve(name), FileTime.fromMillis(0));
            }
            writeAndSync(tape, "B");
        }
        assertThat(shelf.contents()).containsExactly("A", FILEMARK, LARGE, "B");
    }

    @Test
    void aFullDiskAfterANewModificationTimeCostsOnlyTheFailedWrite() throws IOException {
        SimulatedDisk disk = new SimulatedDisk(1);
        Shelf small = new Shelf(disk);
        try (Cartridge cartridge = small.open()) {
            Partition tape = cartridge.partition(0);
            Shelf.write(tape, 0, "kept");
            small.patch("manifest.a", 0, small.bytes("manifest.a"));
            disk.setCapacity(disk.usedBytes() + 200);
            assertThatThrownBy(() -> Shelf.write(tape, 1, "whole", LARGE)).hasMessage("No space left on device");
        }
        assertThat(small.contents()).containsExactly("kept");
    }

    @Test
    void aManifestThatAppearsInABlankCartridgeIsLeftAlone() throws IOException {
        shelf.store().createMissing(List.of(Shelf.spec("BLANK")));
        try (Cartridge cartridge = shelf.store().open("BLANK")) {
            Path added = Files.writeString(root.resolve("BLANK/manifest.b"), "theirs");
            assertThatThrownBy(() -> writeAndSync(cartridge.partition(0), "B"))
                    .hasMessageContaining("manifest.b was added");
            assertThat(added).hasContent("theirs");
        }
    }

    @Test
    void aLoadDoesNotCutRecordsThatBelongToOtherManifests() throws IOException {
        Map<String, String> old = files();
        shelf.holding("overwritten from the start", LARGE);
        restore(folder.resolve("manifest.a"), old.get("manifest.a"));
        restore(folder.resolve("manifest.b"), old.get("manifest.b"));
        Map<String, String> mixed = files();
        assertThatThrownBy(shelf::open).hasMessageContaining("has records that are newer than its manifest");
        assertThat(files()).isEqualTo(mixed);

        CartridgeStore other = new CartridgeStore(shelf.disk, shelf.allocator, () -> 7);
        other.createMissing(List.of(Shelf.spec("OTHER")));
        other.borrow("OTHER", cartridge -> writeAndSync(cartridge.partition(0), LARGE));
        Files.copy(root.resolve("OTHER/0.records"), folder.resolve("0.records"), StandardCopyOption.REPLACE_EXISTING);
        assertThatThrownBy(shelf::open).hasMessageContaining("has the records file of another cartridge");
        assertThat(folder.resolve("0.records")).hasSameBinaryContentAs(root.resolve("OTHER/0.records"));
    }

    private static Position writeAndSync(Partition tape, String block) throws IOException {
        Shelf.write(tape, tape.end().objects(), block);
        tape.sync();
        return tape.end();
    }

    /** As {@code cp -a} does it: over whatever has the name, and with the old modification time. */
    private static void restore(Path file, String content) throws IOException {
        Files.writeString(
                file,
                content,
                StandardCharsets.ISO_8859_1,
                StandardOpenOption.CREATE,
                StandardOpenOption.TRUNCATE_EXISTING);
        Files.setLastModifiedTime(file, FileTime.fromMillis(0));
    }

    private Map<String, String> files() throws IOException {
        Map<String, String> contents = new TreeMap<>();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                contents.put(file.getFileName().toString(), Files.readString(file, StandardCharsets.ISO_8859_1));
            }
        }
        return contents;
    }
}
