package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** A real file system with no room left, and a limit on the cartridges. */
@ExtendWith(SharedLinux.Provider.class)
class FullDiskIT {
    @Test
    void linuxClosesItsFilesAtTheLimit(@TempDir Path folder, SharedLinux linux) throws Exception {
        try (Server server = linux.serve(folder, "--topology", "vn2vn", "--cartridges", "2", "--disk-limit", "12MiB")) {
            fill(linux, server);
            assertThat(server.metric("tapeloop_disk_used_bytes")).isBetween(11.5 * (1 << 20), 12.0 * (1 << 20) + 1000);
        }
    }

    @Test
    void linuxClosesItsFilesOnAFullDisk(@TempDir Path folder, SharedLinux linux) throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "skipped: mounting needs root");
        String mount = "mkdir disk && mount -t tmpfs -o size=14m tmpfs disk && exec \"$@\"";
        try (Server server = new Server(
                List.of("unshare", "--mount", "sh", "-c", mount, "sh"),
                folder,
                "--fcoe",
                linux.fcoe(),
                "--topology",
                "vn2vn",
                "--cartridges",
                "2",
                "--data",
                "disk/data")) {
            fill(linux, server);
        }
    }

    private static void fill(SharedLinux linux, Server server) throws Exception {
        linux.run("vn2vn", Linux.script("no-room.sh"));
        assertThat(server.metric("tapeloop_disk_early_warning")).isOne();
        assertThat(server.metric("tapeloop_drive_errors_total")).isZero();
    }

    @Test
    void movesAndDeletionsGoOnAndHealthIsTrue(@TempDir Path folder) throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "skipped: mounting needs root");
        String output = Program.run(
                folder,
                "unshare",
                "--mount",
                "bash",
                Server.ROOT
                        .resolve("tools/src/test/resources/interop/full-disk.sh")
                        .toString(),
                Server.ROOT.resolve("tapeloop").toString());
        assertThat(output)
                .containsSubsequence(
                        "cartridges has no room for TL0005L4 to TL5004L4",
                        "cannot make TL0005L4 to TL0104L4, so none was made: no space left on device",
                        "full: 200 ready, but the disk of",
                        "cannot make a cartridge in",
                        "No space left on device",
                        "folders: TL0001L4 TL0002L4 TL0003L4 TL0004L4\n",
                        "Deleted TL0004L4.",
                        "general hardware error (4/40/01)",
                        "no reserve: 503 not ready: the disk of",
                        "Deleted TL0002L4.",
                        "freed: 200 ready\n");
    }
}
