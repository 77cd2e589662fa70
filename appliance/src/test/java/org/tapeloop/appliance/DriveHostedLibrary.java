package org.tapeloop.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.transport.Endpoint;

/** A library with two real drives and its changer at LUN 1, which a host reaches over FCoE and the operator over HTTP. */
abstract class DriveHostedLibrary {
    private static final Duration LIMIT = Duration.ofSeconds(60);
    static final String GOOD = "GOOD";
    static final String TEST_UNIT_READY = "00";
    static final String UNLOAD = "1B";

    @TempDir
    Path folder;

    private final HttpClient http = HttpClient.newHttpClient();
    private Appliance appliance;
    private BuiltInHost host;
    private List<RemoteTarget> ports;

    /** The data or the sense of the last command. */
    byte[] data;

    final class Unit {
        private final int port;
        private final Lun lun;

        Unit(int port, int lun) {
            this.port = port;
            this.lun = Lun.of(lun);
        }

        String send(String cdb) {
            return execute(ScsiRequest.read(lun, Cdb.parse(cdb), 255, LIMIT));
        }

        /** The outcome, past any unit attention. */
        String insist(String cdb) {
            String outcome = send(cdb);
            for (int attempt = 0; attempt < 10 && outcome.startsWith("6/"); attempt++) {
                outcome = send(cdb);
            }
            return outcome;
        }

        String write(String text) {
            return execute(ScsiRequest.write(
                    lun,
                    Cdb.parse("0A 00 %06X".formatted(text.length())),
                    Unpooled.wrappedBuffer(Bytes.ascii(text, text.length())),
                    LIMIT));
        }

        String read() {
            assertThat(insist("08 02 0000FF")).isEqualTo(GOOD);
            return new String(data, StandardCharsets.US_ASCII);
        }

        /** Byte 2 of an element's descriptor. */
        int flagsOf(int address) {
            assertThat(insist("B8 00 %04X 0001 00 0000FF".formatted(address))).isEqualTo(GOOD);
            return data[18];
        }

        private String execute(ScsiRequest request) {
            ScsiResult.Answered answer = (ScsiResult.Answered) host.execute(ports.get(port), request);
            boolean good = answer.response().status() == 0;
            data = good
                    ? ByteBufUtil.getBytes(answer.dataIn())
                    : answer.response().sense();
            answer.dataIn().release();
            return good ? GOOD : "%X/%02X/%02X".formatted(data[2], data[12], data[13]);
        }
    }

    final Unit drive = new Unit(0, 0);
    final Unit changer = new Unit(0, 1);
    final Unit drive2 = new Unit(1, 0);
    final Unit changer2 = new Unit(1, 1);

    void start(String model, int cartridges, Map<String, String> options) throws Exception {
        ApplianceBuilder builder = Appliance.builder()
                .data(folder)
                .model(model)
                .cartridges(cartridges)
                .topology(Topology.FABRIC)
                .fcoe("127.0.0.1:0")
                .fibre("127.0.0.1:0")
                .http("127.0.0.1:0");
        options.forEach(builder::set);
        appliance = builder.start();
        assertThat(appliance.awaitReady(LIMIT)).isTrue();
        host = BuiltInHost.attach(new FcoeHostLink(appliance.fcoeAddress().orElseThrow()), BuiltInHost.newPortName());
        await(() -> host.targets().size() == 2);
        ports = host.targets().stream()
                .sorted(Comparator.comparingLong(target -> target.portName().bits()))
                .toList();
    }

    @AfterEach
    void stop() throws Exception {
        host.close();
        appliance.close();
    }

    static void await(BooleanSupplier condition) throws InterruptedException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(LIMIT);
            Thread.sleep(5);
        }
    }

    void operate(String route, String json) throws Exception {
        URI uri = URI.create("http://" + Endpoint.format(appliance.httpAddress()) + "/api/v1/library/" + route);
        HttpResponse<String> response = http.send(
                HttpRequest.newBuilder(uri)
                        .header("Content-Type", "application/json")
                        .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    }
}
