package org.tapeloop.tools.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.tools.Tapeloop;

class BenchCommandTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int bench(String options) {
        List<String> arguments = new ArrayList<>(List.of("bench", "--folder", folder.toString()));
        arguments.addAll(List.of(options.split(" ", -1)));
        return Tapeloop.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(arguments.toArray(String[]::new));
    }

    @Test
    void printsThePeersKeysAndLeavesNothingBehind() {
        assertThat(bench("--topology fabric --drives 2 --block-bytes 10241 --total-mib 2 --cold --json"))
                .as(err.toString())
                .isZero();

        assertThat(out.toString()).hasLineCount(1);
        JsonNode figures = Json.tree(out.toString().getBytes(StandardCharsets.UTF_8));
        assertThat(figures.fieldNames())
                .toIterable()
                .startsWith("block_bytes", "write_mb_s", "read_mb_s", "space_ms", "commands_s");
        assertThat(figures.get("block_bytes").asInt()).isEqualTo(10_241);
        assertThat(figures.get("drives").asInt()).isEqualTo(2);
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --block-bytes 7                      | --block-bytes takes 8 to 8388608, not 7
            --drives 21                          | --drives takes 1 to 20, not 21
            --total-mib 1 --block-bytes 2097152  | that is 0 blocks for each drive
            --block-bytes 8                      | that is 268435456 blocks for each drive
            --topology enode                     | needs a switch
            --interfaces eth0                    | takes two network interfaces
            """)
    void refusesWhatItCannotMeasure(String options, String cause) {
        assertThat(bench(options)).isEqualTo(2);
        assertThat(err.toString()).hasLineCount(1).contains(cause);
    }

    @Test
    void passesOnWhyTheLibraryDidNotStart() {
        assertThat(bench("--interfaces nosuchlink0,nosuchlink1")).isEqualTo(1);
        assertThat(err.toString())
                .hasLineCount(1)
                .startsWith("tapeloop: the library did not start: ")
                .contains("network interface");
        assertThat(folder).isEmptyDirectory();
    }
}
