package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The main job, judged by the Linux kernel, mtx, mt, tar, dd and tshark. */
class BackupIT {
    @TempDir
    Path folder;

    @Test
    void linuxBacksUpAndAnotherHostRestoresAfterACrash() throws Exception {
        backUpCrashAndRestore(folder, "vn2vn", "vn2vn");
    }

    static void backUpCrashAndRestore(Path folder, String topology, String mode) throws Exception {
        try (Server server = new Server(folder, "--topology", topology, "--pcap", "backup.pcap");
                Program guest = new Linux(folder, mode, server.fcoe())
                        .start(Linux.script("backup.sh") + Linux.script("write-for-ever.sh"))) {
            guest.awaitOutput("writing for ever");
            assertThat(server.metric("tapeloop_fc_recoveries_total", "kind=\"srr"))
                    .isZero();
            assertThat(server.metric("tapeloop_changer_moves_total", "moved")).isEqualTo(7);
            double written = server.metric("tapeloop_drive_bytes_total", "write");
            Wait.until(
                    "the last write is under way",
                    Duration.ofMinutes(2),
                    () -> server.metric("tapeloop_drive_bytes_total", "write") > written + 2e6);
            server.kill();
        }
        try (Server server =
                new Server(folder, "--topology", topology, "--pcap", "restore.pcap", "--fcoe", "unix:fcoe.sock")) {
            new Linux(folder, mode, server.fcoe()).second().run(Linux.script("restore.sh"));
        }
        // The kill may have cut the last frame short, and editcap leaves such a frame out.
        Program.run(folder, "editcap", "backup.pcap", "whole.pcap");
        new Tshark(folder.resolve("whole.pcap")).assertWellFormed();
        new Tshark(folder.resolve("restore.pcap")).assertWellFormed();
    }

    @Test
    void twoHostsShareTheLibraryAndMeetTheEndOfATape() throws Exception {
        try (Server server = new Server(folder, "--topology", "vn2vn", "--capacity", "4MiB", "--pcap", "two.pcap")) {
            Linux first = new Linux(folder, "vn2vn", server.fcoe());
            try (Program one = first.start("bay=0\n" + Linux.script("tape-edges.sh"));
                    Program other = first.second().start("bay=1\n" + Linux.script("tape-edges.sh"))) {
                one.succeed();
                other.succeed();
            }
        }
        new Tshark(folder.resolve("two.pcap")).assertWellFormed();
    }
}
