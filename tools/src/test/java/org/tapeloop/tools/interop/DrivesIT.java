package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** What backup software asks of a drive, by the software itself under Linux. */
@ExtendWith(SharedLinux.Provider.class)
class DrivesIT {
    private static final Path BACULA_SCRIPTS = Path.of("/etc/bacula/scripts");

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    @Test
    void tarStencMtAndSg3UtilsUseTheFeaturesOfAnLto7(SharedLinux linux) throws Exception {
        try (Server server = linux.serve(
                folder,
                "--topology",
                "vn2vn",
                "--drive-model",
                "lto7",
                "--capacity",
                "8MiB",
                "--early-warning",
                "3MiB")) {
            linux.run("vn2vn", Linux.script("drive-features.sh"));
            assertThat(server.log()).doesNotContainIgnoringCase("6b6579206f66").doesNotContain("key of the test");
        }
        String stored = everythingIn(folder.resolve("tapeloop-data"));
        assertThat(stored.contains("written in the clear")).isTrue();
        assertThat(Stream.of("written under a key", "key of the test").filter(stored::contains))
                .isEmpty();
    }

    /** The information field counts bytes, or with the Fixed bit blocks of 512. A longer block leaves no residue. */
    @Test
    void fcpResidAgreesWithTheInformationField(SharedLinux linux) throws Exception {
        try (Server server =
                linux.serve(folder, "--topology", "vn2vn", "--capacity", "64KiB", "--pcap", "residues.pcap")) {
            linux.run("vn2vn", Linux.script("residues.sh"));
        }
        List<String> answers = new Tshark(folder.resolve("residues.pcap"))
                .fields("scsi.sns.valid & 0x80", "scsi.sns.info", "fcp.resid").stream()
                        .map(line -> Arrays.stream(line.split("\t", -1))
                                .map(field -> field.isEmpty()
                                        ? "0"
                                        : String.valueOf(Long.decode(field).intValue()))
                                .collect(Collectors.joining(" ")))
                        .toList();
        assertThat(answers)
                .containsExactly("900 900", "-312 0", "3 1536", "300 300", "0 0", "4 2048", "4000 4000", "2 1024");
    }

    @Test
    @Tag("long")
    void btapePassesItsTapeAndAutochangerTests() throws Exception {
        configureBacula(folder);
        try (Server server = new Server(folder, "--topology", "vn2vn")) {
            new Linux(folder, "vn2vn", server.fcoe()).run(Linux.script("btape.sh"));
        }
    }

    /** With the configuration as the manual prints it. */
    static void configureBacula(Path folder) throws IOException {
        Matcher configuration = Pattern.compile("(?s)```text\n(.*?)```")
                .matcher(Files.readString(Server.ROOT.resolve("docs/bacula.md")));
        assertThat(configuration.find()).isTrue();
        Files.writeString(folder.resolve("bacula-sd.conf"), configuration.group(1));
        for (String script : List.of("mtx-changer", "mtx-changer.conf")) {
            Files.copy(BACULA_SCRIPTS.resolve(script), folder.resolve(script));
        }
    }

    private static String everythingIn(Path data) throws IOException {
        StringBuilder all = new StringBuilder();
        try (Stream<Path> paths = Files.walk(data)) {
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                all.append(Files.readString(file, StandardCharsets.ISO_8859_1));
            }
        }
        return all.toString();
    }
}
