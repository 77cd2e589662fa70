package org.tapeloop.appliance.network;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.port.Attachment;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.host.HostLink;
import org.tapeloop.host.LoopHostLink;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.transport.Endpoint;

/** Each topology over real sockets, as the built-in host finds it. */
class TopologiesTest {
    private static final Duration LIMIT = Duration.ofSeconds(60);

    @TempDir
    Path folder;

    private ApplianceBuilder library(String name) {
        return Appliance.builder()
                .data(folder.resolve(name))
                .cartridges(0)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0");
    }

    private static Appliance ready(ApplianceBuilder builder) throws Exception {
        Appliance appliance = builder.start();
        assertThat(appliance.awaitReady(LIMIT)).isTrue();
        return appliance;
    }

    private static HostLink byFcoe(Appliance appliance) {
        return new FcoeHostLink(appliance.fcoeAddress().orElseThrow());
    }

    private static HostLink byFibre(Appliance appliance) {
        return new LoopHostLink((InetSocketAddress) appliance.fibreAddress().orElseThrow(), 0);
    }

    private static void assertFinds(HostLink link, int ports, Attachment attachment) throws Exception {
        try (BuiltInHost host = BuiltInHost.attach(link, BuiltInHost.newPortName())) {
            long start = System.nanoTime();
            List<RemoteTarget> targets;
            do {
                targets = host.discover(LIMIT);
            } while (targets.size() < ports && System.nanoTime() - start < LIMIT.toNanos());

            assertThat(targets).hasSize(ports);
            assertThat(host.inspect(LocalPort::attachment)).isEqualTo(attachment);
            for (RemoteTarget target : targets) {
                ScsiResult result =
                        host.execute(target, ScsiRequest.read(Lun.ZERO, Cdb.parse("12 00 00 00 24 00"), 36, LIMIT));
                ByteBuf inquiry = ((ScsiResult.Answered) result).dataIn();
                assertThat(inquiry.toString(StandardCharsets.ISO_8859_1)).containsAnyOf("L700", "ULT3580");
                inquiry.release();
            }
        }
    }

    @Test
    void theDefaultIsAPublicLoopThatTakesHostsOfBothKinds() throws Exception {
        try (Appliance library = ready(library("a"))) {
            assertFinds(byFcoe(library), 3, Attachment.FABRIC);
            assertFinds(byFibre(library), 3, Attachment.PUBLIC_LOOP);
        }
    }

    @ParameterizedTest
    @CsvSource({"FABRIC, FABRIC", "VN2VN, MULTIPOINT"})
    void theHostFindsOutWhatIsOnTheSegment(Topology topology, Attachment attachment) throws Exception {
        try (Appliance library = ready(library("a").topology(topology))) {
            assertFinds(byFcoe(library), 3, attachment);
        }
    }

    @ParameterizedTest
    @CsvSource({"PUBLIC_LOOP, PUBLIC_LOOP", "PRIVATE_LOOP, PRIVATE_LOOP"})
    void aLibraryThatJoinsAnotherHubUsesItsSwitchOrGoesWithout(Topology ofHub, Attachment attachment) throws Exception {
        try (Appliance first = ready(library("a").topology(ofHub));
                Appliance second = ready(library("b")
                        .fibre("connect:" + Endpoint.format(first.fibreAddress().orElseThrow())))) {
            assertThat(second.fcoeAddress()).isEmpty();
            assertFinds(byFibre(first), 6, attachment);
        }
    }

    @Test
    void anEnodeWaitsForItsSwitchAndOutlastsARestartOfIt() throws Exception {
        String socket = "unix:" + folder.resolve("fcoe.sock");
        try (Appliance enode = library("enode")
                .topology(Topology.ENODE)
                .fcoe("connect:" + socket)
                .start()) {
            assertThat(enode.isReady()).isFalse();
            for (int run = 0; run < 2; run++) {
                try (Appliance fabric =
                        ready(library("switch").topology(Topology.FABRIC).fcoe(socket))) {
                    assertFinds(byFcoe(fabric), 6, Attachment.FABRIC);
                    assertThat(enode.awaitReady(LIMIT)).isTrue();
                }
            }
        }
    }
}
