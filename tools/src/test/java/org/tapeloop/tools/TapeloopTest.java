package org.tapeloop.tools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import java.io.File;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class TapeloopTest {
    @Test
    void aResultThatCannotBeWrittenIsAFailure() throws Exception {
        File full = new File("/dev/full");
        assumeThat(full).as("a device that is always full").exists();
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Tapeloop.class.getName(),
                        "library",
                        "models")
                .redirectOutput(full)
                .start();

        assertThat(process.errorReader().lines()).contains("tapeloop: could not write to standard output");
        assertThat(process.waitFor()).isEqualTo(1);
    }
}
