package org.tapeloop.tools.fault;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.Topology;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.lab.fault.Rule;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/** The example in docs/faults.md, which is kept the same as this one. */
class EmbeddingTest {
    @Test
    void aLostStatusIsRecovered(@TempDir Path folder) throws Exception {
        try (Appliance library = Appliance.builder()
                .data(folder)
                .topology(Topology.FABRIC)
                .fcoe("127.0.0.1:0")
                .http("127.0.0.1:0")
                .start()) {
            assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
            library.faults().add("{fault: drop, frame: fcp-rsp, opcode: test-unit-ready}");

            assertThat(getsStatusForTestUnitReady(library.fcoeAddress().orElseThrow()))
                    .isTrue();
            assertThat(library.faults().list().get(0).hits()).isEqualTo(1);
        }
    }

    private static boolean getsStatusForTestUnitReady(SocketAddress fcoe) throws Exception {
        try (BuiltInHost host = BuiltInHost.attach(new FcoeHostLink(fcoe), BuiltInHost.newPortName())) {
            ScsiRequest request = ScsiRequest.read(Lun.ZERO, Cdb.parse("00"), 0, Duration.ofMinutes(1));
            return host.execute(host.discover(Duration.ofMinutes(1)).get(0), request) instanceof ScsiResult.Answered;
        }
    }

    @Test
    void theManualsExamplesAreThisOneAndAValidFile() throws IOException {
        Path root = Path.of(System.getProperty("tapeloop.root"));
        String manual = Files.readString(root.resolve("docs/faults.md"));
        String source =
                Files.readString(root.resolve("tools/src/test/java/org/tapeloop/tools/fault/EmbeddingTest.java"));
        assertThat(source).containsIgnoringWhitespaces(example(manual, "java"));
        assertThat(Rule.readAll(example(manual, "yaml").getBytes(StandardCharsets.UTF_8), "faults.md"))
                .hasSize(2);
    }

    private static String example(String manual, String language) {
        return manual.split("```" + language, -1)[1].split("```", -1)[0];
    }
}
