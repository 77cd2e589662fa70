package org.tapeloop.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sense.SenseText;
import org.tapeloop.transport.Endpoint;

/** The whole appliance over loopback, with the built-in host and with sockets that misbehave. */
class ApplianceTest {
    private static final Duration LIMIT = Duration.ofSeconds(60);

    @TempDir
    Path folder;

    private Appliance start(String fcoe) throws Exception {
        Appliance appliance = Appliance.builder()
                .data(folder.resolve("data"))
                .drives(1)
                .topology(Topology.VN2VN)
                .fcoe(fcoe)
                .http("127.0.0.1:0")
                .start();
        assertThat(appliance.awaitReady(LIMIT)).isTrue();
        return appliance;
    }

    private static HttpResponse<String> http(Appliance appliance, String method, String path) throws Exception {
        URI uri = URI.create("http://" + Endpoint.format(appliance.httpAddress()) + path);
        return HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(uri)
                                .method(method, HttpRequest.BodyPublishers.noBody())
                                .build(),
                        HttpResponse.BodyHandlers.ofString());
    }

    /** The changer, then the drive. */
    private static List<RemoteTarget> targets(BuiltInHost host) throws InterruptedException {
        List<RemoteTarget> found = host.discover(LIMIT);
        for (int i = 0; i < 100 && found.size() < 2; i++) {
            found = host.discover(LIMIT);
        }
        return found.stream()
                .sorted(Comparator.comparingLong(target -> target.portName().bits()))
                .toList();
    }

    private static BuiltInHost attach(Appliance appliance) throws IOException {
        return BuiltInHost.attach(new FcoeHostLink(appliance.fcoeAddress().orElseThrow()), BuiltInHost.newPortName());
    }

    /** Runs a command past any unit attention, and returns its data as text. */
    private static String run(BuiltInHost host, RemoteTarget target, String cdb, String dataOut, int dataInBytes) {
        for (int attempt = 0; ; attempt++) {
            ScsiRequest request = dataOut.isEmpty()
                    ? ScsiRequest.read(Lun.ZERO, Cdb.parse(cdb), dataInBytes, LIMIT)
                    : ScsiRequest.write(
                            Lun.ZERO, Cdb.parse(cdb), Unpooled.copiedBuffer(dataOut, StandardCharsets.US_ASCII), LIMIT);
            ScsiResult.Answered answer = (ScsiResult.Answered) host.execute(target, request);
            String data = answer.dataIn().toString(StandardCharsets.US_ASCII);
            answer.dataIn().release();
            if (answer.response().status() == 0) {
                return data;
            }
            assertThat(SenseText.describe(answer.response().sense()))
                    .as("attempt %d", attempt)
                    .containsIgnoringCase(attempt < 3 ? "unit attention" : "(no more)");
        }
    }

    @Test
    void aCleanStopWritesWhatWasBufferedAndAUnixSocketIsUsedAgain() throws Exception {
        String socket = "unix:" + folder.resolve("fcoe.sock");
        List<Wwn> names;
        try (Appliance appliance = start(socket);
                BuiltInHost host = attach(appliance)) {
            List<RemoteTarget> targets = targets(host);
            names = targets.stream().map(RemoteTarget::portName).toList();
            run(host, targets.get(0), "a5 00 0000 03e8 01f4", "", 0);
            run(host, targets.get(1), "0a 00 000005", "hello", 0);
        }
        try (Appliance appliance = start(socket);
                BuiltInHost host = attach(appliance)) {
            List<RemoteTarget> targets = targets(host);
            assertThat(targets.stream().map(RemoteTarget::portName)).isEqualTo(names);
            assertThat(run(host, targets.get(1), "08 00 000005", "", 5)).isEqualTo("hello");
        }
    }

    @Test
    void badFramesAndGarbageAreCountedWhileAnotherHostGoesOn() throws Exception {
        try (Appliance appliance = start("127.0.0.1:0");
                BuiltInHost host = attach(appliance);
                Socket socket = new Socket()) {
            RemoteTarget changer = targets(host).get(0);
            String fcoe = "0efd00%06x 0efd00000042 8906 00000000000000000000000000 2e".formatted(changer.portId());
            String header = "22%06x 00000042 01290000 00000000 0001ffff 00000000".formatted(changer.portId());
            socket.connect(appliance.fcoeAddress().orElseThrow());
            DataOutputStream out = new DataOutputStream(socket.getOutputStream());
            for (String frame : List.of(
                    fcoe + header + "0e000000 deadbeef 42000000",
                    fcoe + header,
                    "0102",
                    fcoe + header + "00".repeat(2120) + "42000000",
                    "00".repeat(20_000))) {
                byte[] bytes = HexFormat.of().parseHex(frame.replace(" ", ""));
                out.writeInt(bytes.length);
                out.write(bytes);
            }
            out.writeBytes("GET ");
            socket.setSoTimeout((int) LIMIT.toMillis());
            // Returns when the library closes the connection.
            socket.getInputStream().readAllBytes();

            assertThat(http(appliance, "GET", "/metrics")
                            .body()
                            .lines()
                            .filter(line -> line.startsWith("tapeloop_fc_frames_dropped_total")
                                    && !line.endsWith(" 0.0")
                                    && !line.contains("no_route")))
                    .containsExactlyInAnyOrder(
                            "tapeloop_fc_frames_dropped_total{port=\"changer\",reason=\"bad_crc\"} 1.0",
                            "tapeloop_fc_frames_dropped_total{port=\"changer\",reason=\"truncated\"} 1.0",
                            "tapeloop_fc_frames_dropped_total{port=\"changer\",reason=\"oversized\"} 1.0",
                            "tapeloop_fc_frames_dropped_total{port=\"ethernet\",reason=\"truncated\"} 1.0",
                            "tapeloop_fc_frames_dropped_total{port=\"ethernet\",reason=\"oversized\"} 1.0",
                            "tapeloop_fc_frames_dropped_total{port=\"ethernet\",reason=\"garbage\"} 1.0");
            assertThat(run(host, changer, "12 00 00 00 24", "", 36)).contains("STK     L700");
        }
    }

    @Test
    void healthAndMetricsAreServed() throws Exception {
        try (Appliance appliance = start("127.0.0.1:0")) {
            assertThat(http(appliance, "GET", "/healthz").statusCode()).isEqualTo(200);
            assertThat(http(appliance, "GET", "/nothing").statusCode()).isEqualTo(404);
            assertThat(http(appliance, "POST", "/metrics").statusCode()).isEqualTo(405);
            assertThat(http(appliance, "GET", "/metrics").body())
                    .contains(Stream.of(
                                    "fc_frames_total",
                                    "fc_logins_total",
                                    "fc_exchanges_total",
                                    "fc_exchanges_open",
                                    "fc_recoveries_total",
                                    "fc_loop_initializations_total",
                                    "fc_loop_alpa",
                                    "scsi_commands_total",
                                    "changer_moves_total",
                                    "drive_bytes_total")
                            .map(name -> "\ntapeloop_" + name + "{")
                            .toList());
        }
    }
}
