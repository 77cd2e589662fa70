package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Wireshark's opinion of a capture. */
record Tshark(Path capture, List<String> options) {
    Tshark(Path capture, String... options) {
        this(capture, List.of(options));
    }

    /** One line for each frame that matches, with these fields. */
    List<String> fields(String filter, String... fields) throws Exception {
        List<String> command =
                new ArrayList<>(List.of("tshark", "-r", capture.toString(), "-Y", filter, "-T", "fields"));
        command.addAll(options);
        Stream.of(fields).forEach(field -> command.addAll(List.of("-e", field)));
        return Program.run(capture.getParent(), command.toArray(String[]::new))
                .lines()
                .toList();
    }

    int count(String filter) throws Exception {
        return fields(filter, "frame.number").size();
    }

    /** Also makes sure that there was something to judge. */
    void assertWellFormed() throws Exception {
        assertThat(fields(
                        "_ws.malformed || _ws.expert.severity == error || fcoe.crc.status == 0 || fc.crc.status == 0",
                        "frame.number",
                        "_ws.col.Info",
                        "_ws.expert.message"))
                .isEmpty();
        assertThat(count("fcp && (fcoe.crc.status == 1 || fc.crc.status == 1)")).isPositive();
    }
}
