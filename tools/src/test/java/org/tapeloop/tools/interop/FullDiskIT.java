package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real file system with no room left. */
class FullDiskIT {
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
