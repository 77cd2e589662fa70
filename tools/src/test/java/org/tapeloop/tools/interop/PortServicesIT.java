package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.Topology;
import org.tapeloop.fc.exchange.Reply;
import org.tapeloop.fc.exchange.Service;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.tools.exercise.Cli;
import org.tapeloop.transport.Endpoint;

/** FDMI, ECHO, RNID and task attributes at a whole library, with tshark as the judge of the replies. */
class PortServicesIT {
    private static final String HOST = "2000525400fc0001";
    private static final Duration LIMIT = Duration.ofMinutes(1);
    private static final String ON_ETHERNET = " && eth.addr[0:3] == 0e:fc:00";

    @TempDir
    static Path folder;

    private static Tshark capture;
    private static JsonNode loginBefore;
    private static JsonNode loginAfter;
    private static String drive;
    private static String changer;
    private static Wwn driveName;

    @BeforeAll
    static void talkToALibrary() throws Exception {
        capture = new Tshark(folder.resolve("services.pcapng"));
        try (Appliance library = Appliance.builder()
                .data(folder.resolve("data"))
                .drives(1)
                .cartridges(0)
                .topology(Topology.FABRIC)
                .fcoe("127.0.0.1:0")
                .http("127.0.0.1:0")
                .pcap(capture.capture())
                .start()) {
            assertThat(library.awaitReady(LIMIT)).isTrue();
            JsonNode ports = get(library, "ports");
            changer = ports.get(0).get("address").asText();
            drive = ports.get(1).get("address").asText();
            driveName = Wwn.parse(ports.get(1).get("port_name").asText());
            FcoeHostLink link =
                    new FcoeHostLink((InetSocketAddress) library.fcoeAddress().orElseThrow());
            try (BuiltInHost host = BuiltInHost.attach(link, Wwn.parse(HOST))) {
                assertThat(host.discover(LIMIT)).hasSize(2);
                loginBefore = get(library, "logins").get(0);
                register(host);
                loginAfter = get(library, "logins").get(0);
                diagnose(host, PortId.F_PORT);
                for (RemoteTarget target : host.targets()) {
                    diagnose(host, target.portId());
                    inquire(host, target, FcpCmnd.ORDERED);
                    inquire(host, target, FcpCmnd.HEAD_OF_QUEUE);
                }
            }
        }
    }

    private static JsonNode get(Appliance library, String route) throws Exception {
        URI uri = URI.create("http://%s/api/v1/%s".formatted(Endpoint.format(library.httpAddress()), route));
        try (InputStream body = uri.toURL().openStream()) {
            return new ObjectMapper().readTree(body).get(route);
        }
    }

    private static void register(BuiltInHost host) throws Exception {
        String model = "0004000c 514c3431 78787800";
        String driver = "00070010 382e3432 2e332e30 00000000";
        String hostName = "0006000c 3c623e68 37000000";
        for (String request : new String[] {
            "fa100000 03000000 00000000" + HOST,
            "fa100000 03100000 00000000" + HOST,
            "fa100000 02000000 00000000" + HOST + "00000001" + HOST + "00000002" + model + driver,
            "fa100000 02110000 00000000" + HOST + "00000001" + hostName,
            "fa100000 01000000 00000000",
            "fa010000 01000000 00000000"
        }) {
            ask(host, PortId.MANAGEMENT_SERVER, Service.COMMON_TRANSPORT, "01000000" + request);
        }
    }

    private static void diagnose(BuiltInHost host, int portId) throws Exception {
        ask(host, portId, Service.EXTENDED, "10000000 01020304");
        ask(host, portId, Service.EXTENDED, "78000000 df000000");
    }

    private static void ask(BuiltInHost host, int portId, Service service, String hex) throws Exception {
        byte[] payload = HexFormat.of().parseHex(hex.replace(" ", ""));
        CompletableFuture<Reply> reply = new CompletableFuture<>();
        host.inspect(port -> {
            port.exchanges()
                    .request(port.routeTo(portId), service, Unpooled.wrappedBuffer(payload), 0, reply::complete);
            return reply;
        });
        assertThat(reply.get()).isNotInstanceOf(Reply.Failed.class);
    }

    /** A unit that answers must say in its INQUIRY data that it has the full task management model. */
    private static void inquire(BuiltInHost host, RemoteTarget target, int attribute) {
        FcpCmnd command = new FcpCmnd(Lun.ZERO, attribute, 0, true, false, Cdb.parse("12 00 00 00 24 00"), 36);
        ScsiResult.Answered answer =
                (ScsiResult.Answered) host.execute(target, new ScsiRequest(command, Unpooled.EMPTY_BUFFER, LIMIT));
        String data = ByteBufUtil.hexDump(answer.dataIn());
        answer.dataIn().release();
        assertThat(data).as("BQue 0 and CmdQue 1").matches(target.portName().equals(driveName) ? ".{12}0002.*" : "");
    }

    @Test
    void theLoginShowsWhatTheHostRegistered() {
        assertThat(loginBefore.get("host_name").isNull()).isTrue();
        assertThat(loginAfter.get("host_name").asText()).isEqualTo("<b>h7");
        assertThat(loginAfter.get("host_model").asText()).isEqualTo("QL41xxx");
        assertThat(loginAfter.get("host_driver").asText()).isEqualTo("8.42.3.0");
    }

    /** tshark has no dissector for FDMI itself, so it judges the frame and the common transport's preamble. */
    @Test
    void theManagementServerAcceptsRegistrationsAndRejectsTheRest() throws Exception {
        assertThat(capture.fields(
                        "fc.s_id == ff.ff.fa && fcct" + ON_ETHERNET, "fcct.revision", "fcct.gstype", "fcct.gssubtype"))
                .hasSize(6)
                .startsWith("1\t0xfa\t0x10")
                .endsWith("1\t0xfa\t0x01");
        assertThat(Cli.run("trace", capture.capture().toString()).out())
                .containsSubsequence(
                        "ACC (DHBA)",
                        "ACC (DPRT)",
                        "ACC (RHBA)",
                        "ACC (RPA)",
                        "RJT (GRHL) 0Bh/00h",
                        "RJT (command 0100h of service FA01h) 0Bh/00h");
    }

    @Test
    void theSwitchAndTheDriveAnswerEchoAndRnidAndTheL700DoesNot() throws Exception {
        assertThat(capture.fields("fcels.opcode == 0x01" + ON_ETHERNET, "fc.s_id", "fcels.rjt.reason"))
                .containsExactly(changer + "\t0x0b", changer + "\t0x0b");
        assertThat(capture.fields("fcels" + ON_ETHERNET, "fc.s_id", "_ws.col.Info"))
                .contains("ff.ff.fe\tACC (ECHO)", drive + "\tACC (ECHO)");
        assertThat(capture.fields("fcels.rnid.asstype" + ON_ETHERNET, "fc.s_id", "fcels.rnid.asstype"))
                .containsExactly("ff.ff.fe\t0x00000004", drive + "\t0x00000009");
        assertThat(capture.fields("fcels.rnid.asstype && fc.s_id == " + drive + ON_ETHERNET, "fcels.npname"))
                .containsExactly(driveName.toString());
    }

    @Test
    void onlyTheL700RefusesOrderedAndHeadOfQueueTasks() throws Exception {
        assertThat(capture.fields("fcp.rspcode" + ON_ETHERNET, "fc.s_id", "fcp.rspcode"))
                .containsExactly(changer + "\t0x02", changer + "\t0x02");
    }

    @Test
    void tsharkFindsNothingMalformed() throws Exception {
        capture.assertWellFormed();
    }
}
