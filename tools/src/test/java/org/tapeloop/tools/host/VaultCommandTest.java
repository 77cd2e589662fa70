package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.tape.disk.Folders;
import org.tapeloop.tools.host.Lab.Run;

/** {@code tapeloop vault} and a served library, with real files and threads and a vault in a folder. */
class VaultCommandTest {
    private static final Path ROOT = Path.of(System.getProperty("tapeloop.root"));

    @TempDir
    Path folder;

    private String url;
    private Path data;

    @BeforeEach
    void name() {
        url = "file:" + folder.resolve("nas");
        data = folder.resolve("data");
    }

    @Test
    void aBackupLargerThanTheCacheOutlivesItsMachine() throws Exception {
        Path backup = Lab.randomFile(folder.resolve("backup"), 96 << 20);
        Path key = Files.writeString(folder.resolve("key"), "\uFEFF" + "5A".repeat(32) + "\r\n");
        JsonNode devices;
        try (Lab lab = new Lab(library(data).vault(url).vaultKeyFile(key).diskLimit(24 << 20))) {
            devices = lab.json("discover").get("ports");
            lab.host("write", backup, "--cartridge", "TL0002L4").succeeded();
            assertThat(lab.api("vault sync").succeeded()).contains("is safe in " + url);
            assertThat(vault("status", "--data", data).succeeded())
                    .contains("3 cartridges with 100.", "kept for 7 days", "Every cartridge is safe");
            assertThat(blocksOnDisk(data.resolve("cartridges"))).isLessThan(24 << 20);
            vault("restore", "--data", folder.resolve("second"), "--vault", url, "--vault-key-file", key)
                    .failed(1, "is held by the library in " + data.toRealPath(), "--force");
        }
        Folders.delete(data);

        vault("restore", "--data", data, "--vault", url).failed(1, "is encrypted; give its key file");
        Path wrong = Files.writeString(folder.resolve("wrong"), "00".repeat(32));
        vault("restore", "--data", data, "--vault", url, "--vault-key-file", wrong)
                .failed(1, "was encrypted with another key");
        assertThat(vault("restore", "--data", data, "--vault", url, "--vault-key-file", key)
                        .succeeded())
                .contains("2 drives and 3 cartridges");
        assertThat(blocksOnDisk(data.resolve("cartridges"))).isLessThan(1 << 20);
        try (Lab lab = new Lab(library(data))) {
            assertThat(lab.json("discover").get("ports")).isEqualTo(devices);
            assertReads(lab, "TL0002L4", backup);
        }
        assertThat(Run.of("cartridge", "verify", "TL0002L4", "--data", data.toString())
                        .succeeded())
                .contains("TL0002L4");
    }

    @Test
    void aMissingSegmentIsAMediumErrorForItsFileAlone() throws Exception {
        Path first = Lab.randomFile(folder.resolve("first"), 100_000);
        Path second = Lab.randomFile(folder.resolve("second"), 100_001);
        Path segment;
        try (Lab lab = new Lab(library(data).vault(url))) {
            lab.host("write", first, "--cartridge", "TL0001L4").succeeded();
            lab.api("vault sync").succeeded();
            segment = filesIn(folder.resolve("nas/segments")).get(0);
            lab.host("write", second, "--cartridge", "TL0001L4").succeeded();
        }
        assertThat(vault("verify", "--data", data).succeeded()).contains("Read 3 cartridges with 200.", "all is sound");
        Files.delete(segment);
        Run verify = vault("verify", "--vault", url);
        verify.failed(1, "the vault has 1 missing or damaged object");
        assertThat(verify.out()).contains("TL0001L4, partition 0, objects 0 to ");

        Path again = folder.resolve("again");
        vault("restore", "--data", again, "--vault", url).succeeded();
        try (Lab lab = new Lab(library(again))) {
            assertOnlyTheSecondFileIsLeft(lab, "TL0001L4", second);
        }

        Path plain = folder.resolve("plain");
        new Lab(library(plain)).close();
        vault("copy", "TL0001L4", "--as", "CP0001L4", "--data", plain, "--vault", url)
                .failed(1, "has lost its object segments/", "--salvage");
        assertThat(vault("copy", "TL0001L4", "--as", "CP0001L4", "--data", plain, "--vault", url, "--salvage")
                        .succeeded())
                .contains("TL0001L4, partition 0, objects 0 to ", "read as medium errors");
        try (Lab lab = new Lab(library(plain))) {
            lab.api("library insert CP0001L4 --address 1010").succeeded();
            assertOnlyTheSecondFileIsLeft(lab, "CP0001L4", second);
        }

        vault("sync", "--data", again, "--force")
                .failed(1, "all that is new has been sent, but at its last listing the store had lost 1 object");
        vault("sync", "--data", again).failed(1, "had lost 1 object");
        assertThat(vault("status", "--vault", url).succeeded()).contains("had lost 1 object");
        vault("sync", "--data", again, "--salvage").failed(2, "--salvage needs --resend");
        vault("sync", "--data", again, "--salvage", "--resend", "TL0001L4").succeeded();
        assertThat(vault("verify", "--vault", url).succeeded())
                .contains("objects 0 to ", "before the cartridge was salvaged");

        // The first library still has the records on its disk.
        vault("sync", "--data", data, "--force", "--resend", "NOSUCH").failed(2, "there is no cartridge NOSUCH");
        vault("sync", "--data", data, "--force").succeeded();
        assertThat(vault("verify", "--vault", url).succeeded()).contains("all is sound");
    }

    private void assertOnlyTheSecondFileIsLeft(Lab lab, String label, Path second) {
        lab.host("read", folder.resolve("lost"), "--cartridge", label, "--file", "0")
                .failed(1, "3/11/00");
        lab.host("read", folder.resolve("kept"), "--cartridge", label, "--file", "1")
                .succeeded();
        assertThat(folder.resolve("kept")).hasSameBinaryContentAs(second);
    }

    @Test
    void aVaultWithoutItsHeadAndItsNewestCommitIsRestoredAsTheMessagesSay() throws Exception {
        Path backup = Lab.randomFile(folder.resolve("backup"), 100_000);
        try (Lab lab = new Lab(library(data).vault(url))) {
            lab.host("write", backup, "--cartridge", "TL0001L4").succeeded();
            lab.api("vault sync").succeeded();
            lab.host("write", backup, "--cartridge", "TL0002L4").succeeded();
        }
        Path again = folder.resolve("again");
        Files.delete(folder.resolve("nas/head"));
        assertThat(vault("status", "--vault", url).succeeded()).contains("3 cartridges", "has lost its head");
        assertThat(vault("status", "--data", data).succeeded()).doesNotContain("is safe");
        vault("verify", "--vault", url).failed(1, "1 missing or damaged object");
        vault("restore", "--data", again, "--vault", url).failed(1, "restore with --force");

        for (String copies : List.of("nas/commits", "nas/mirrors/commits")) {
            List<Path> commits = filesIn(folder.resolve(copies));
            Files.writeString(commits.get(commits.size() - 1), "damaged");
        }
        Run refused = vault("restore", "--data", again, "--vault", url, "--force");
        refused.failed(1, "has a damaged object commits/", "gives the last whole state");
        String time = refused.err().replaceAll("(?s).*--at (\\S+).*", "$1");
        vault("restore", "--data", again, "--vault", url, "--force", "--at", time)
                .succeeded();
        assertThat(vault("verify", "--vault", url).succeeded()).contains("all is sound");
        try (Lab lab = new Lab(library(again))) {
            assertReads(lab, "TL0001L4", backup);
        }
    }

    @Test
    void oneLibraryWritesAtATime() throws Exception {
        Path other = folder.resolve("other");
        try (Lab lab = new Lab(library(data).vault(url))) {
            lab.api("vault sync").succeeded();
            assertThatThrownBy(() -> library(other).vault(url).start())
                    .hasMessageContaining("belongs to the library in " + data.toRealPath());
            assertThat(other.resolve("identity.properties")).doesNotExist();

            vault("restore", "--data", folder.resolve("new"), "--vault", url, "--force")
                    .succeeded();
            lab.host("write", Lab.randomFile(folder.resolve("late"), 1000), "--cartridge", "TL0001L4")
                    .succeeded();
            lab.api("vault sync")
                    .failed(
                            1,
                            "has been taken over by the library in "
                                    + folder.resolve("new").toRealPath());
        }
        assertThatThrownBy(() -> library(data).start()).hasMessageContaining("has been taken over");
        assertThat(vault("status", "--data", data).succeeded()).contains("Not safe", "TL0001L4");
        vault("sync", "--data", data, "--force").succeeded();
        assertThat(vault("status", "--data", data).succeeded()).contains("Every cartridge is safe");
    }

    @Test
    void aDataFolderThatIsRolledBackDoesNotRollItsVaultBack() throws Exception {
        Path remembered = data.resolve("vault.properties");
        String snapshot;
        try (Lab lab = new Lab(library(data).vault(url))) {
            lab.api("vault sync").succeeded();
            snapshot = Files.readString(remembered);
            lab.host("write", Lab.randomFile(folder.resolve("since"), 1000), "--cartridge", "TL0001L4")
                    .succeeded();
            lab.api("vault sync").succeeded();
        }
        Files.writeString(remembered, snapshot);
        assertThatThrownBy(() -> library(data).start()).hasMessageContaining("which is an old copy");
        vault("sync", "--data", data, "--force").succeeded();
        vault("sync", "--data", data).succeeded();
    }

    @Test
    void backupsGoOnWhileTheVaultIsNotMounted() throws Exception {
        Path backup = Lab.randomFile(folder.resolve("backup"), 100_000);
        new Lab(library(data).vault(url)).close();
        Files.move(folder.resolve("nas"), folder.resolve("away"));
        try (Lab lab = new Lab(library(data))) {
            lab.host("write", backup, "--cartridge", "TL0001L4").succeeded();
            assertThat(folder.resolve("nas")).doesNotExist();
            Files.move(folder.resolve("away"), folder.resolve("nas"));
            lab.api("vault sync").succeeded();
        }
        assertThat(vault("verify", "--vault", url).succeeded()).contains("with 100.");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCartridgeIsCopiedFromAnotherLibrarysVault(boolean intoAVault) throws Exception {
        Path backup = Lab.randomFile(folder.resolve("backup"), 9 << 20);
        Path other = folder.resolve("other");
        new Lab(intoAVault ? library(other).vault("file:" + folder.resolve("nas2")) : library(other)).close();
        try (Lab lab = new Lab(library(data).vault(url))) {
            lab.host("write", backup, "--cartridge", "TL0001L4").succeeded();
            lab.api("vault sync").succeeded();
            vault("copy", "TL0001L4", "--data", other, "--vault", url)
                    .failed(1, "there is a cartridge TL0001L4 already");
            vault("copy", "NOSUCH", "--data", other, "--vault", url).failed(1, "has no cartridge NOSUCH");
            vault("copy", "TL0001L4", "--data", other, "--vault", url, "--as", "CP0001L4")
                    .succeeded();
        }
        Folders.delete(folder.resolve("nas"));
        assertThat(blocksOnDisk(other.resolve("cartridges")) < 1 << 20).isEqualTo(intoAVault);
        try (Lab lab = new Lab(library(other))) {
            lab.api("library insert CP0001L4 --address 1010").succeeded();
            assertReads(lab, "CP0001L4", backup);
        }
    }

    @Test
    void aDataFolderOfTheFirstReleaseComesBackWhole() throws Exception {
        Path fixture = ROOT.resolve("appliance/src/test/resources/version-1");
        Lab.copy(fixture, data);
        vault("sync", "--data", data, "--vault", url).succeeded();
        assertIsTheFirstRelease(fixture);
    }

    /** The kept vault was made by the test above, from the same folder. */
    @Test
    void aVaultOfFormat1Opens() throws Exception {
        Lab.copy(ROOT.resolve("tools/src/test/resources/vault-1"), folder.resolve("nas"));
        Files.delete(folder.resolve("nas/lock")); // as if it had been copied from a bucket
        assertIsTheFirstRelease(ROOT.resolve("appliance/src/test/resources/version-1"));
    }

    private void assertIsTheFirstRelease(Path fixture) throws Exception {
        Path again = folder.resolve("again");
        vault("restore", "--data", again, "--vault", url).succeeded();
        assertThat(again.resolve("identity.properties"))
                .content()
                .contains("MPC01000001", "50:01:04:f0:00:00:01:03", "auto-eject=on");
        assertThat(Run.of("cartridge", "list", "--data", again.toString()).succeeded())
                .containsPattern("TL0001L5 +drive:0")
                .containsPattern("TL0002L5 +shelf");

        Path plain = folder.resolve("plain");
        new Lab(library(plain)).close();
        vault("copy", "TL0001L5", "--data", plain, "--vault", url).succeeded();
        for (String name : List.of("manifest.a", "0.records", "0.index", "1.records", "1.index")) {
            Path file = Path.of("cartridges", "TL0001L5", name);
            assertThat(plain.resolve(file)).hasSameBinaryContentAs(fixture.resolve(file));
        }
    }

    @Test
    void whatMakesNoSenseIsRefusedInOneLine() throws Exception {
        new Lab(library(data)).close();
        vault("sync", "--data", data).failed(2, "has no vault; name one with --vault");
        vault("sync", "--data", data, "--vault", "file:" + data.resolve("in")).failed(2, "is inside the data folder");
        vault("sync", "--data", data, "--vault", url, "--force").failed(2, "--force takes back");
        vault(
                        "sync",
                        "--data",
                        data,
                        "--vault",
                        url,
                        "--vault-key-file",
                        Files.writeString(folder.resolve("key"), "hunter2"))
                .failed(2, "must hold a key of 64 hexadecimal digits");
        vault("restore", "--data", folder.resolve("new"), "--vault", url).failed(1, "does not exist, or is empty");
        vault("sync", "--data", data, "--vault", url).succeeded();
        vault("restore", "--data", data, "--vault", url).failed(1, "is not empty");
        vault("restore", "--data", folder.resolve("new"), "--vault", url, "--at", "1d")
                .failed(1, "goes back only to");
        vault("restore", "--data", folder.resolve("new"), "--vault", url, "--at", "2027-01-01 12:00")
                .failed(2, "with its zone");
        Path config = Files.writeString(folder.resolve("tapeloop.yaml"), "data: x\nvault: file:x/in\n");
        Run.of("config", "check", config.toString()).failed(2, "file:" + folder.resolve("x/in") + " is inside");
        Run.of("config", "check", config.toString(), "--vault-retention", "30").failed(2, "needs its unit");
    }

    private static ApplianceBuilder library(Path in) {
        return Lab.library(in, Topology.VN2VN);
    }

    private void assertReads(Lab lab, String label, Path expected) {
        Path read = folder.resolve("read");
        lab.host("read", read, "--cartridge", label).succeeded();
        assertThat(read).hasSameBinaryContentAs(expected);
    }

    private static Run vault(Object... words) {
        return Run.of(Stream.concat(Stream.of("vault"), Stream.of(words).map(Object::toString))
                .toArray(String[]::new));
    }

    private static List<Path> filesIn(Path tree) throws IOException {
        try (Stream<Path> paths = Files.walk(tree)) {
            return paths.filter(Files::isRegularFile).sorted().toList();
        }
    }

    /** Java knows a file's length, but not its holes. */
    private static long blocksOnDisk(Path tree) throws IOException {
        try (InputStream out =
                new ProcessBuilder("du", "-sk", tree.toString()).start().getInputStream()) {
            return 1024 * Long.parseLong(new String(out.readAllBytes(), StandardCharsets.UTF_8).split("\\s", 2)[0]);
        }
    }
}
