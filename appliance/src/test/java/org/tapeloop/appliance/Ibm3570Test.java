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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.host.BuiltInHost;
import org.tapeloop.appliance.host.FcoeHostLink;
import org.tapeloop.appliance.support.Endpoint;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/** A 3570 with its real drives, which a host reaches over FCoE and the operator over HTTP. */
class Ibm3570Test {
    private static final Duration LIMIT = Duration.ofSeconds(60);
    private static final String GOOD = "GOOD";
    private static final String TEST_UNIT_READY = "00";
    private static final String UNLOAD = "1B";

    @TempDir
    Path folder;

    private final HttpClient http = HttpClient.newHttpClient();
    private Appliance appliance;
    private BuiltInHost host;
    private List<RemoteTarget> ports;

    /** The data or the sense of the last command. */
    private byte[] data;

    private final class Unit {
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

        /** Waits for a cartridge, and gives its label as the sense data have it. */
        String awaitCartridge() throws InterruptedException {
            await(() -> insist(TEST_UNIT_READY).equals(GOOD));
            send("03 00 00 00 FF");
            return new String(data, 82, 7, StandardCharsets.US_ASCII);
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

    private final Unit drive = new Unit(0, 0);
    private final Unit changer = new Unit(0, 1);
    private final Unit drive2 = new Unit(1, 0);
    private final Unit changer2 = new Unit(1, 1);

    private void start(int cartridges, Map<String, String> options) throws Exception {
        ApplianceBuilder builder = Appliance.builder()
                .data(folder)
                .model("3570")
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

    private static void await(BooleanSupplier condition) throws InterruptedException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(LIMIT);
            Thread.sleep(5);
        }
    }

    private void operate(String route, String json) throws Exception {
        URI uri = URI.create("http://" + Endpoint.format(appliance.httpAddress()) + "/api/v1/library/" + route);
        HttpResponse<String> response = http.send(
                HttpRequest.newBuilder(uri)
                        .header("Content-Type", "application/json")
                        .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    }

    @Test
    void automaticModeCarriesABackupAcrossCartridgesAndManualModeRestoresIt() throws Exception {
        start(2, Map.of("mode", "automatic"));
        assertThat(changer.insist("A5 00 0000 0021 0011")).isEqualTo("2/04/8E");
        for (String label : List.of("HTL0001", "HTL0002")) {
            assertThat(drive.awaitCartridge()).isEqualTo(label);
            assertThat(List.of(drive.write("on " + label), drive.send("1B 01"))).containsOnly(GOOD);
        }
        await(() -> changer.flagsOf(0x21) == 0x01);
        assertThat(List.of(drive.insist(TEST_UNIT_READY), drive2.insist(TEST_UNIT_READY)))
                .containsOnly("2/3A/00");

        operate("set", "{'name': 'mode', 'value': 'manual'}");
        operate("press", "{'button': 'push-in'}");
        await(() -> changer.flagsOf(0x21) == 0x09);
        assertThat(List.of(drive.send(TEST_UNIT_READY), drive.send(TEST_UNIT_READY)))
                .containsExactly("6/2A/01", "2/3A/00");
        for (int cell : List.of(0x20, 0x21)) {
            operate("press", "{'button': 'start'}");
            String label = drive.awaitCartridge();
            assertThat(drive.read()).isEqualTo("on " + label);
            operate("press", "{'button': 'unload'}");
            await(() -> changer.flagsOf(cell) == 0x01);
            assertThat(drive.send(TEST_UNIT_READY)).isEqualTo("6/5A/01");
        }
    }

    @Test
    void theHalvesOfASplitLibraryRunInModesOfTheirOwnAndOutlastARestart() throws Exception {
        Map<String, String> split = Map.of("configuration", "split", "mode2", "automatic");
        start(11, split);
        assertThat(drive2.awaitCartridge()).isEqualTo("HTL0010");
        assertThat(List.of(
                        changer2.insist("16"),
                        changer2.send("07"),
                        changer.insist("A5 00 0000 002A 0010"),
                        changer.send("A5 00 0000 0022 0010")))
                .containsExactly(GOOD, "2/04/8E", "5/21/01", GOOD);
        assertThat(drive.awaitCartridge()).isEqualTo("HTL0003");
        assertThat(List.of(drive.write("first"), drive2.send(UNLOAD))).containsOnly(GOOD);
        assertThat(drive2.awaitCartridge()).isEqualTo("HTL0011");
        assertThat(drive2.write("second")).isEqualTo(GOOD);
        stop();
        start(11, split);
        assertThat(List.of(drive.read(), drive2.read())).containsExactly("first", "second");
        assertThat(changer2.flagsOf(0x29)).isEqualTo(0x01);
    }

    @Test
    void aConditionReachesOneDriveAndTheLibraryCleansIt() throws Exception {
        start(2, Map.of());
        operate("create", "{'label': 'FCLN001', 'medium': '3570-CLEAN'}");
        operate("insert", "{'label': 'FCLN001', 'address': 255}");
        assertThat(List.of(changer.insist("A5 00 0000 0020 0010"), changer.send("A5 00 0000 0021 0011")))
                .containsOnly(GOOD);
        drive.awaitCartridge();
        drive2.awaitCartridge();
        operate("condition/cause", "{'name': 'servo-failure', 'address': 17}");
        assertThat(List.of(drive.write("a"), drive2.write("b"))).containsExactly(GOOD, "4/09/00");
        operate("condition/clear", "{'name': 'servo-failure'}");
        operate("condition/cause", "{'name': 'dirty-head', 'address': 17}");
        assertThat(List.of(drive2.write("b"), drive2.send(UNLOAD), changer.send("A5 00 0000 0011 0021")))
                .containsExactly(GOOD, "1/00/17", GOOD);
        await(() -> changer.send("A5 00 0000 0021 0011").equals(GOOD));
        assertThat(drive2.read()).isEqualTo("b");
        assertThat(drive2.send(UNLOAD)).isEqualTo("1/83/83");
    }
}
