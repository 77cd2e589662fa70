package org.tapeloop.fc.fabric;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.frame.PortId;

/** The management server, asked in the bytes and the order of Linux's libfc (fc_encode.h, fc_lport.c) under qedf. */
class FdmiTest extends SwitchRig {
    private static final String PORT_NAME = "2000525400fc0001";
    private static final String NODE_NAME = "1000525400fc0001";
    private static final String FABRIC_NAME = "300004f012345600";
    private static final String FCP_AND_CT = "00000100 00000001" + Hex.zeros(24);
    private static final String ACCEPT = "01000000fa1000008002000000000000";
    private static final HostFacts QEDF = new HostFacts("backup7.example.org", "QL41xxx", "8.42.3.0");

    private final ScriptedLink drive = port(DRIVE).registerFcp();
    private final ScriptedLink host = port(HOST);

    private static String attribute(int type, String value) {
        return "%04x%04x".formatted(type, 4 + Hex.plain(value).length() / 2) + Hex.plain(value);
    }

    private static String attribute(int type, String text, int bytes) {
        String value = HexFormat.of().formatHex(text.getBytes(StandardCharsets.UTF_8));
        return attribute(type, value + Hex.zeros(bytes - value.length() / 2));
    }

    private static String block(List<String> attributes) {
        return "%08x".formatted(attributes.size()) + String.join("", attributes);
    }

    /** FDMI 1 has the first 11 attributes. */
    private static String rhba(int version) {
        List<String> attributes = List.of(
                attribute(0x01, NODE_NAME),
                attribute(0x02, "Marvell Semiconductor Inc.", 64),
                attribute(0x03, "Unknown", 64),
                attribute(0x04, "QL41xxx", 64),
                attribute(0x05, "Marvell FastLinQ QL41xxx FCoE Adapter", 64),
                attribute(0x06, "Rev 2", 64),
                attribute(0x07, "8.42.3.0", 64),
                attribute(0x08, "unknown", 64),
                attribute(0x09, "8.59.1.0", 64),
                attribute(0x0A, "Linux v6.1.0-47-amd64", 128),
                attribute(0x0B, "00000800"),
                attribute(0x0C, "Marvell FastLinQ 41xxx FCoE qedf v8.42.3.0", 64),
                attribute(0x0D, "00000000"),
                attribute(0x0E, "00000001"),
                attribute(0x0F, FABRIC_NAME),
                attribute(0x10, "", 64),
                attribute(0x11, "00000000"),
                attribute(0xE0, "Marvell", 8));
        return PORT_NAME + "00000001" + PORT_NAME + block(attributes.subList(0, version == 1 ? 11 : 18));
    }

    /** FDMI 1 has the first 6 attributes. */
    private String rpa(int version) {
        List<String> attributes = List.of(
                attribute(0x01, FCP_AND_CT),
                attribute(0x02, "00000004"),
                attribute(0x03, "00000004"),
                attribute(0x04, "00000800"),
                attribute(0x05, "host3", 256),
                attribute(0x06, "backup7.example.org", 256),
                attribute(0x07, NODE_NAME),
                attribute(0x08, PORT_NAME),
                attribute(0x09, "Marvell FastLinQ 41xxx FCoE qedf v8.42.3.0", 256),
                attribute(0x0A, "00000003"),
                attribute(0x0B, "00000008"),
                attribute(0x0C, FABRIC_NAME),
                attribute(0x0D, FCP_AND_CT),
                attribute(0x101, "00000002"),
                attribute(0x102, "00000000"),
                attribute(0x103, "%08x".formatted(host.portId)));
        return PORT_NAME + block(attributes.subList(0, version == 1 ? 6 : 16));
    }

    /** A frame of a request. F_CTL 290000 makes it the only one, and 200000 one that others follow. */
    private static void send(ScriptedLink link, int sId, int server, String fCtl, int seqCnt, String payload) {
        link.inject(Hex.frame(
                seqCnt == 0,
                "02%06x 00%06x 20%s 0000%04x 0123ffff 00000000 %s".formatted(server, sId, fCtl, seqCnt, payload)));
    }

    private static String request(String service, String code, String body) {
        return Hex.plain("01000000 %s0000 %s0000 00000000 %s".formatted(service, code, body));
    }

    private String ask(int server, String payload) {
        send(host, host.portId, server, "290000", 0, payload);
        return replyFrom(server);
    }

    private String replyFrom(int server) {
        assertThat(host.sent).hasSize(1);
        ScriptedLink.Sent reply = host.sent.remove();
        assertThat("%02x %02x %06x %06x %04x"
                        .formatted(
                                reply.header().rCtl(),
                                reply.header().type(),
                                reply.header().fCtl(),
                                reply.header().sId(),
                                reply.header().oxId()))
                .isEqualTo("03 20 990000 %06x 0123".formatted(server));
        return reply.payload();
    }

    private String fdmi(String code, String body) {
        return ask(PortId.MANAGEMENT_SERVER, request("fa10", code, body));
    }

    private static String reject(String service, String reason) {
        return Hex.plain("01000000 %s0000 80010000 00%s00".formatted(service, reason));
    }

    private void register() {
        assertThat(fdmi("0200", rhba(2))).isEqualTo(ACCEPT);
        assertThat(fdmi("0211", rpa(2))).isEqualTo(ACCEPT);
    }

    private HostFacts factsOf(long portName) {
        return fabric.registrations().stream()
                .filter(each -> each.portName().bits() == portName)
                .findFirst()
                .orElseThrow()
                .host();
    }

    /** Linux 6.1 sizes RHBA and RPA four bytes short, which cuts the last attribute's value. */
    @ParameterizedTest(name = "FDMI {0}, {1} bytes short")
    @CsvSource({"2, 4, 916, 976", "2, 0, 920, 980", "1, 4, 732, 604", "1, 0, 736, 608"})
    void libfcRegistersAndGoesOnToFindTheDrive(int version, int missing, int rhbaBytes, int rpaBytes) {
        String self = "%08x".formatted(host.portId);
        assertThat(host.ask(host.portId, PortId.DIRECTORY_SERVER, Hex.login("03", HOST))
                        .payload())
                .startsWith("02");
        assertThat(host.query("02130000", self + NODE_NAME)).startsWith("8002");
        assertThat(host.query("02390000", NODE_NAME + "03616263")).startsWith("8002");
        assertThat(host.query("02180000", self + "03616263")).startsWith("8002");
        assertThat(host.query("02170000", self + FCP_AND_CT)).startsWith("8002");
        assertThat(host.query("021f0000", self + "00000208")).startsWith("8002");

        ScriptedLink.Sent login = host.ask(host.portId, PortId.MANAGEMENT_SERVER, Hex.login("03", HOST));
        assertThat(login.payload()).startsWith("02").hasSize(2 * 116);
        assertThat(login.header().sId()).isEqualTo(0xFFFFFA);
        assertThat(fdmi("0300", PORT_NAME)).isEqualTo(ACCEPT);
        assertThat(fdmi("0310", PORT_NAME)).isEqualTo(ACCEPT);
        for (String whole : List.of(request("fa10", "0200", rhba(version)), request("fa10", "0211", rpa(version)))) {
            String sent = whole.substring(0, whole.length() - 2 * missing);
            assertThat(sent.length() / 2).isEqualTo(sent.startsWith("0200", 16) ? rhbaBytes : rpaBytes);
            assertThat(ask(PortId.MANAGEMENT_SERVER, sent)).isEqualTo(ACCEPT);
        }

        assertThat(host.subscribe().query("01720000", "00000008"))
                .contains("%06x00000000%016x".formatted(drive.portId, DRIVE));
        assertThat(factsOf(HOST)).isEqualTo(QEDF);
        assertThat(factsOf(DRIVE)).isEqualTo(HostFacts.NONE);
    }

    @Test
    void aLogoutDropsWhatWasRegistered() {
        register();
        assertThat(host.ask(host.portId, PortId.F_PORT, "05000000 %08x %s".formatted(host.portId, PORT_NAME))
                        .payload())
                .isEqualTo("02000000");
        host.logIn(0, HOST);
        assertThat(factsOf(HOST)).isEqualTo(HostFacts.NONE);
        assertThat(fdmi("0201", PORT_NAME + "00000000")).isEqualTo(reject("fa10", "0917"));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "DHBA, 0300, 2000525400fc0001, , , ",
        "DHBA of another, 0300, 2000525400fc0002, backup7.example.org, QL41xxx, 8.42.3.0",
        "DHAT, 0301, 2000525400fc0001, backup7.example.org, , ",
        "DPRT, 0310, 2000525400fc0001, , QL41xxx, 8.42.3.0",
        "DPA, 0311, 2000525400fc0001, , QL41xxx, 8.42.3.0",
        "RHAT, 0201, 2000525400fc0001 00000002 00040008 4c506531 00070008 20202000, backup7.example.org, LPe1, "
    })
    void aLaterRequestChangesIt(String name, String code, String body, String hostName, String model, String driver) {
        register();
        assertThat(fdmi(code, body)).isEqualTo(ACCEPT);
        assertThat(factsOf(HOST)).isEqualTo(new HostFacts(hostName, model, driver));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "a query, 0100, '', 0b00",
        "an unknown command, 0222, @, 0b00",
        "no identifier, 0200, 20005254, 0400",
        "more ports than bytes, 0200, @ ffffffff @, 0400",
        "an HBA without the asker, 0200, @ 00000001 500104f000000002 00000000, 0915",
        "more attributes than bytes, 0200, @ 00000001 @ ffffffff 00040008 41000000, 0913",
        "an attribute shorter than its header, 0200, @ 00000001 @ 00000001 00040000, 0913",
        "an attribute far beyond the end, 0201, @ 00000001 0004fffc 41000000, 0913",
        "a cut attribute that is not the last, 0211, @ 00000002 0006000c 41000000, 0923",
        "no attribute block, 0211, @, 0923",
        "another port's attributes, 0211, 500104f000000002 00000001 00060008 41000000, 0921",
        "removing another port, 0310, 500104f000000002, 0921"
    })
    void aRejectedRequestChangesNothing(String name, String code, String body, String reason) {
        register();
        assertThat(fdmi(code, body.replace("@", PORT_NAME))).isEqualTo(reject("fa10", reason));
        assertThat(factsOf(HOST)).isEqualTo(QEDF);
        assertThat(factsOf(DRIVE)).isEqualTo(HostFacts.NONE);
    }

    @Test
    void textIsBounded() {
        assertThat(fdmi("0211", PORT_NAME + block(List.of(attribute(0x06, "x".repeat(1000), 1000)))))
                .isEqualTo(ACCEPT);
        assertThat(factsOf(HOST).name()).isEqualTo("x".repeat(256));
    }

    @Test
    void anNpivPortShowsTheAdapterOfItsOwnLinkOnly() {
        register();
        int virtual =
                host.ask(0, PortId.F_PORT, Hex.login("51", OTHER)).header().dId();
        String attributes = block(List.of(attribute(0x06, "guest", 8)));
        String rprt = request("fa10", "0210", PORT_NAME + "%016x" + attributes);
        send(host, virtual, PortId.MANAGEMENT_SERVER, "290000", 0, rprt.formatted(OTHER));
        send(drive, drive.portId, PortId.MANAGEMENT_SERVER, "290000", 0, rprt.formatted(DRIVE));
        assertThat(factsOf(OTHER)).isEqualTo(new HostFacts("guest", "QL41xxx", "8.42.3.0"));
        assertThat(factsOf(DRIVE)).isEqualTo(new HostFacts("guest", null, null));
    }

    /** Sends the request in frames of 512 bytes, but for the one that is lost. */
    private String askInFrames(String payload, int lost) {
        for (int at = 0; at < payload.length(); at += 1024) {
            assertThat(host.sent).isEmpty();
            int end = Math.min(payload.length(), at + 1024);
            String fCtl = end == payload.length() ? "290000" : "200000";
            if (at / 1024 != lost) {
                send(host, host.portId, PortId.MANAGEMENT_SERVER, fCtl, at / 1024, payload.substring(at, end));
            }
        }
        return replyFrom(PortId.MANAGEMENT_SERVER);
    }

    @Test
    void aRequestMayTakeSeveralFramesUpToABound() {
        String late = block(List.of(attribute(0x09, "", 2400), attribute(0x06, "far", 256)));
        String request = request("fa10", "0211", PORT_NAME + late);
        assertThat(askInFrames(request, 2)).isEqualTo(reject("fa10", "0400"));
        assertThat(askInFrames(request + Hex.zeros(8192), -1)).isEqualTo(reject("fa10", "0400"));
        assertThat(factsOf(HOST)).isEqualTo(HostFacts.NONE);
        assertThat(askInFrames(request, -1)).isEqualTo(ACCEPT);
        assertThat(factsOf(HOST).name()).isEqualTo("far");
    }

    /** The fabric configuration, unzoned name, zone, time and key servers, and the name server's zoning. */
    @ParameterizedTest
    @ValueSource(strings = {"fa01", "fa02", "fa03", "fb01", "f700", "fc03"})
    void everyOtherServiceIsRejectedAtEveryWellKnownAddress(String service) {
        IntStream.rangeClosed(0xFFFFF0, 0xFFFFFF)
                .forEach(server -> assertThat(ask(server, request(service, "0100", "00000000")))
                        .isEqualTo(reject(service, "0b00")));
    }

    @Test
    void aServiceIsOnlyAtItsOwnAddress() {
        assertThat(ask(PortId.DIRECTORY_SERVER, request("fa10", "0300", PORT_NAME)))
                .isEqualTo(reject("fa10", "0b00"));
        assertThat(ask(PortId.MANAGEMENT_SERVER, request("fc02", "0172", "00000008")))
                .isEqualTo(reject("fc02", "0b00"));
        assertThat(ask(PortId.MANAGEMENT_SERVER, "01000000")).isEqualTo(reject("fa10", "0400"));
    }

    @Test
    void aDamagedRegistrationIsAlwaysAnswered() {
        SplittableRandom random = new SplittableRandom(15);
        for (int round = 0; round < 2000; round++) {
            byte[] body = HexFormat.of().parseHex(round % 2 == 0 ? rhba(2) : rpa(2));
            body[random.nextInt(64)] = (byte) random.nextInt(256);
            String cut = HexFormat.of().formatHex(body, 0, random.nextInt(body.length / 4 + 1) * 4);
            assertThat(fdmi(round % 2 == 0 ? "0200" : "0211", cut)).matches("01000000fa100000800[12].{12}");
        }
    }
}
