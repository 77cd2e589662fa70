package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** libiscsi's tools log in with CHAP and digests, and Wireshark reads what passed on loopback. */
class IscsiIT {
    private static final String HOST = "iqn.2026-12.test:backup";
    private static final String SECRET = "the-hosts-secret";
    private static final String LIBRARY_SECRET = "the-librarys-secret";
    private static final Duration LIMIT = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    @Test
    void libiscsiFindsTheDevicesAndTsharkReadsEveryPdu() throws Exception {
        assumeTrue(System.getProperty("user.name").equals("root"), "skipped: capturing on loopback needs root");
        Files.writeString(folder.resolve("library.yaml"), """
                model: 3582
                drives: 2
                iscsi: 127.0.0.1:0
                access:
                  hosts:
                    - iscsi-name: %s
                      devices: [changer, drive0]
                      user: backup
                      secret: %s
                      library-secret: %s
                """.formatted(HOST, SECRET, LIBRARY_SECRET));
        try (Server server = new Server(folder, "--config", "library.yaml")) {
            String address = server.address("iSCSI");
            String port = address.substring(address.indexOf(':') + 1);
            // Without -d, a port that happens to be another protocol's would be decoded as that.
            Tshark wire = new Tshark(
                    folder.resolve("iscsi.pcapng"),
                    "-o",
                    "iscsi.target_ports:" + port,
                    "-d",
                    "tcp.port==" + port + ",iscsi");
            List<String> capture = List.of("dumpcap", "-i", "lo", "-f", "tcp port " + port, "-w", "iscsi.pcapng");
            try (Program dumpcap = new Program(folder, capture)) {
                Wait.until("the capture begins", LIMIT, () -> dumpcap.errors().contains("File: "));
                useTheTools(address);
                // The last login is the one that fails. A file that is still being written may end inside a packet.
                Wait.until(
                        "the capture is complete",
                        LIMIT,
                        () -> Program.run(
                                        folder,
                                        "sh",
                                        "-c",
                                        "tshark -r iscsi.pcapng " + String.join(" ", wire.options())
                                                + " -Y 'iscsi.login.status == 0x201' || true")
                                .contains("Login"));
            }
            // iscsi-inq first asks for only 64 bytes of VPD page 83h, and tshark calls a page that is cut short
            // malformed.
            assertThat(wire.fields(
                            "_ws.malformed || _ws.expert.severity == error", "iscsi.datasegmentlength", "_ws.col.Info"))
                    .singleElement()
                    .asString()
                    .startsWith("64\tSCSI: Data In LUN: 0x00 (Inquiry");
            assertThat(Set.copyOf(wire.fields("iscsi && tcp.srcport == " + port, "iscsi.opcode")))
                    .contains("0x21", "0x23", "0x24", "0x25", "0x26");
            assertThat(wire.count("iscsi.headerdigest32 && tcp.srcport == " + port))
                    .isPositive();
            assertThat(server.metrics()).contains("tapeloop_iscsi_logins_total{result=\"authentication_failure\"} 1");
        }
    }

    private void useTheTools(String address) throws Exception {
        String portal = "iscsi://backup%" + SECRET + "@" + address;
        String listed = Program.run(folder, "iscsi-ls", "-i", HOST, "-s", portal + "/?header_digest=crc32c");
        assertThat(listed).contains(":drive0 Portal:" + address, "SEQUENTIAL_ACCESS", "MEDIA_CHANGER");
        assertThat(listed).doesNotContain("drive1");

        String drive = portal + "/" + listed.substring("Target:".length(), listed.indexOf(' ')) + "/0";
        String mutual = drive + "?target_user=tapeloop&target_password=";
        assertThat(Program.run(folder, "iscsi-inq", "-i", HOST, mutual + LIBRARY_SECRET))
                .contains("ULT3580", "MultiP:1");
        assertThat(Program.run(folder, "iscsi-inq", "-i", HOST, "-e", "1", "-c", "131", drive))
                .contains("(5) ISCSI", ":drive0,t,0x0001");

        assertThatThrownBy(() -> Program.run(folder, "iscsi-inq", "-i", HOST, mutual + "another-secret"))
                .hasMessageContaining("Invalid CHAP_R");
        assertThatThrownBy(() -> Program.run(folder, "iscsi-inq", "-i", HOST + "2", drive))
                .hasMessageContaining("Authorization failure");
        assertThatThrownBy(() -> Program.run(folder, "iscsi-inq", "-i", HOST, drive.replace(SECRET, "another-secret")))
                .hasMessageContaining("Authentication failure");
    }
}
