package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.appliance.Appliance;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.HostAccess;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.ChapHash;
import org.tapeloop.fc.auth.DhGroup;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.host.BuiltInHost;
import org.tapeloop.host.FcoeHostLink;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.tools.Tapeloop;
import org.tapeloop.transport.Endpoint;

/** Who gets in, as tshark and the Linux kernel see it. The libraries run in this process. */
class AccessIT {
    private static final String HOST = "30:00:00:00:00:00:00:01";
    private static final Wwn LINUX = Wwn.parse("20:00:52:54:00:fc:00:01");
    private static final String SECRET = "the host's secret";
    private static final String LIBRARY_SECRET = "the library's secret";
    private static final Secrets SECRETS = new Secrets(Secret.parse(SECRET), Secret.parse(LIBRARY_SECRET));

    @TempDir
    Path folder;

    private ApplianceBuilder library(String name, Algorithms algorithms, HostAccess host) {
        return Appliance.builder()
                .data(folder.resolve(name))
                .cartridges(0)
                .topology(Topology.FABRIC)
                .fcoe("127.0.0.1:0")
                .http("127.0.0.1:0")
                .access(new AccessPolicy(List.of(host), algorithms));
    }

    private static Appliance ready(ApplianceBuilder builder) throws Exception {
        Appliance library = builder.start();
        assertThat(library.awaitReady(Duration.ofMinutes(1))).isTrue();
        return library;
    }

    private static String fcoe(Appliance library) {
        return Endpoint.format(library.fcoeAddress().orElseThrow());
    }

    private int discover(Appliance library, String portName, String wait, String... secrets) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(
                "host", "discover", "--attach", "fcoe:" + fcoe(library), "--port-name", portName, "--wait", wait));
        for (int each = 0; each < secrets.length; each++) {
            arguments.add(each == 0 ? "--secret-file" : "--library-secret-file");
            arguments.add(Files.writeString(folder.resolve("secret" + each), secrets[each])
                    .toString());
        }
        return Tapeloop.commandLine()
                .setOut(new PrintWriter(Writer.nullWriter()))
                .execute(arguments.toArray(String[]::new));
    }

    private static double metric(Appliance library, String name, String label) throws Exception {
        URI metrics = URI.create("http://" + Endpoint.format(library.httpAddress()) + "/metrics");
        String text = HttpClient.newHttpClient()
                .send(HttpRequest.newBuilder(metrics).build(), HttpResponse.BodyHandlers.ofString())
                .body();
        return text.lines()
                .filter(line -> line.startsWith("tapeloop_" + name + "{") && line.contains('"' + label + '"'))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .reduce(Double::sum)
                .orElseThrow();
    }

    /** The fields of each DH-CHAP message on the Ethernet side, without those that it lacks. */
    private static List<String> messages(Tshark capture, String... fields) throws Exception {
        return capture
                .fields(
                        "fcsp && eth.addr[0:3] == 0e:fc:00",
                        Stream.of(fields).map(field -> "fcsp." + field).toArray(String[]::new))
                .stream()
                .map(line -> line.strip().replaceAll("\\s+", " "))
                .toList();
    }

    @Test
    void tsharkDecodesEveryFieldAndOnlyTheRightHostReachesAUnit() throws Exception {
        Tshark capture = new Tshark(folder.resolve("dh-chap.pcapng"));
        HostAccess host = new HostAccess(Wwn.parse(HOST), Set.of("changer"), SECRETS, false);
        try (Appliance library = ready(library("a", Algorithms.ALL, host).pcap(capture.capture()))) {
            assertThat(discover(library, HOST, "1min", SECRET, LIBRARY_SECRET)).isZero();
            double commands = metric(library, "scsi_commands_total", "changer");
            assertThat(commands).isPositive();

            assertThat(discover(library, HOST, "1min", "not the host's secret")).isEqualTo(1);
            assertThat(discover(library, HOST, "1min")).isEqualTo(1);
            assertThat(discover(library, "30:00:00:00:00:00:00:03", "3s", SECRET))
                    .isEqualTo(1);
            assertThat(metric(library, "scsi_commands_total", "changer")).isEqualTo(commands);
            assertThat(metric(library, "fc_logins_total", "prli")).isEqualTo(1);
            for (String reason : List.of("wrong_secret", "no_dh_chap", "not_allowed")) {
                assertThat(metric(library, "fc_refusals_total", reason))
                        .as(reason)
                        .isPositive();
            }
        }

        capture.assertWellFormed();
        List<String> messages = messages(
                capture,
                "opcode",
                "version",
                "flags",
                "len",
                "tid",
                "initwwn",
                "usableproto",
                "proto",
                "dhchap.paramtype",
                "rspnamelen",
                "dhchap.hashtype",
                "dhchap.dhgid",
                "dhchap.rsplen",
                "dhchap.vallen",
                "dhchap.challen",
                "rjtcode",
                "rjtcodet");
        String offer = "0x0b 0x01 0x00 68 0x00000001 " + HOST + " 1 1 0x0001,0x0002 9,7,8,6,5 4,3,1,0";
        String challenge = "0x10 0x01 0x00 348 0x00000001 8 9 4 256 64";
        assertThat(messages)
                .startsWith(
                        offer,
                        challenge,
                        "0x11 0x01 0x00 396 0x00000001 64 256 64",
                        "0x12 0x01 0x00 68 0x00000001 64",
                        "0x12 0x01 0x00 4 0x00000001 0",
                        offer,
                        challenge,
                        "0x11 0x01 0x00 332 0x00000001 64 256 0",
                        "0x0a 0x01 0x00 4 0x00000001 1 5");
        assertThat(capture.fields("fcels.cmn.security == 1", "fcels.opcode")).contains("0x03", "0x02");
        assertThat(capture.fields("fcels.rjt.detail == 0x48", "fcels.rjt.reason"))
                .containsOnly("0x03");
        assertThat(Files.readString(capture.capture(), StandardCharsets.ISO_8859_1))
                .doesNotContain(SECRET, LIBRARY_SECRET);
    }

    @Test
    void withTheNullGroupTheResponsesAreChapsOfWhatTsharkShows() throws Exception {
        Tshark capture = new Tshark(folder.resolve("chap.pcapng"));
        Algorithms plain = new Algorithms(List.of(ChapHash.MD5), List.of(DhGroup.NULL));
        HostAccess host = new HostAccess(Wwn.parse(HOST), Set.of("changer"), SECRETS, false);
        try (Appliance library = ready(library("a", plain, host).pcap(capture.capture()))) {
            assertThat(discover(library, HOST, "1min", SECRET, LIBRARY_SECRET)).isZero();
        }

        List<String> values = messages(capture, "dhchap.rspval", "dhchap.chalval");
        String[] reply = values.get(2).split(" ", -1);
        assertThat(reply[0]).isEqualTo(chap(SECRET, values.get(1)));
        assertThat(values.get(3)).isEqualTo(chap(LIBRARY_SECRET, reply[1]));
    }

    @Test
    void askedAgainTheHostGetsAnOfferOfWhatItUsedAndNoReject() throws Exception {
        Tshark capture = new Tshark(folder.resolve("again.pcapng"));
        Algorithms old = new Algorithms(List.of(ChapHash.SHA_1, ChapHash.MD5), List.of(DhGroup.values()));
        HostAccess access = new HostAccess(Wwn.parse(HOST), Set.of("changer"), SECRETS, false);
        try (Appliance library = ready(library("a", old, access).pcap(capture.capture()));
                BuiltInHost host = BuiltInHost.attach(
                        new FcoeHostLink(Endpoint.socket(fcoe(library))), Wwn.parse(HOST), SECRETS)) {
            RemoteTarget changer = host.discover(Duration.ofMinutes(1)).get(0);
            library.faults().add("{fault: reauthenticate, port: changer}");
            ScsiRequest ready = ScsiRequest.read(Lun.ZERO, Cdb.parse("00 00 00 00 00 00"), 0, Duration.ofMinutes(1));
            assertThat(host.execute(changer, ready)).isInstanceOf(ScsiResult.Answered.class);
            assertThat(metric(library, "fc_logins_total", "dh_chap")).isEqualTo(2);
            assertThat(metric(library, "fc_logins_total", "prli")).isEqualTo(1);
        }

        capture.assertWellFormed();
        assertThat(messages(capture, "opcode", "tid", "dhchap.hashtype", "dhchap.dhgid"))
                .endsWith(
                        "0x0b 0x00000002 6 4",
                        "0x10 0x00000002 6 4",
                        "0x11 0x00000002",
                        "0x12 0x00000002",
                        "0x12 0x00000002");
    }

    private static String chap(String secret, String challenge) throws Exception {
        MessageDigest md5 = MessageDigest.getInstance("MD5");
        md5.update(("\1" + secret).getBytes(StandardCharsets.US_ASCII));
        return HexFormat.of().formatHex(md5.digest(HexFormat.of().parseHex(challenge)));
    }

    /** Four libraries on one switch, so that one boot shows all four. */
    @Test
    void linuxSeesOnlyWhatItIsGiven() throws Exception {
        try (Appliance offTheList =
                        ready(library("a", Algorithms.ALL, new HostAccess(Wwn.parse(HOST), null, null, false)));
                Appliance dhChap = ready(joining(offTheList, "b", new HostAccess(LINUX, null, SECRETS, false)));
                Appliance changerOnly =
                        ready(joining(offTheList, "c", new HostAccess(LINUX, Set.of("changer"), null, false))
                                .model("3582")
                                .drives(1));
                Appliance driveOnly =
                        ready(joining(offTheList, "d", new HostAccess(LINUX, Set.of("drive0"), null, false))
                                .model("3582"))) {
            String devices = new Linux(folder, "fabric", fcoe(offTheList)).run("""
                    wait_for /dev/sch0 60
                    wait_for /dev/nst0 60
                    # Time for any device that it should not find.
                    sleep 5
                    lsscsi | sed 's/^/found /'
                    """);

            assertThat(devices.lines().filter(line -> line.startsWith("found ")))
                    .satisfiesExactlyInAnyOrder(
                            changer -> assertThat(changer).containsPattern(":1] +mediumx +IBM +ULT3582"),
                            drive -> assertThat(drive).containsPattern(":0] +tape "));
            assertThat(List.of(offTheList, dhChap, changerOnly, driveOnly))
                    .extracting(library -> metric(library, "fc_logins_total", "prli") > 0)
                    .containsExactly(false, false, true, true);
            assertThat(metric(offTheList, "fc_refusals_total", "not_allowed")).isPositive();
            assertThat(metric(dhChap, "fc_refusals_total", "no_dh_chap")).isPositive();
        }
    }

    private ApplianceBuilder joining(Appliance fabric, String name, HostAccess host) {
        return library(name, Algorithms.ALL, host).topology(Topology.ENODE).fcoe("connect:" + fcoe(fabric));
    }
}
