package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.HostAccess;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;
import picocli.CommandLine;

/** {@code tapeloop host} against an allow list. */
class HostAccessTest {
    private static final String ROBOT_HOST = "3000000000000001";
    private static final String TAPE_HOST = "3000000000000003";
    private static final String SECRET = "the host's secret";
    private static final String LIBRARY_SECRET = "the library's secret";
    private static final Secrets SECRETS = new Secrets(Secret.parse(SECRET), Secret.parse(LIBRARY_SECRET));

    @TempDir
    Path folder;

    private Lab lab(String model, HostAccess... hosts) throws Exception {
        return new Lab(Lab.library(folder.resolve("data"), Topology.PRIVATE_LOOP)
                .model(model)
                .access(new AccessPolicy(List.of(hosts), Algorithms.ALL)));
    }

    /** Each as its LUN and type. */
    private static List<String> units(Lab lab, String host) throws IOException {
        List<String> units = new ArrayList<>();
        for (JsonNode luns : lab.json("discover --port-name " + host).findValues("luns")) {
            luns.forEach(
                    unit -> units.add(unit.get("lun") + " " + unit.get("type").asText()));
        }
        return units;
    }

    @ParameterizedTest
    @ValueSource(strings = {"3582", "3570"})
    void theChangerAndTheDriveOfOnePortAreMaskedApart(String model) throws Exception {
        try (Lab lab = lab(
                model,
                new HostAccess(Wwn.parse(ROBOT_HOST), Set.of("changer"), null, false),
                new HostAccess(Wwn.parse(TAPE_HOST), Set.of("drive0"), null, false))) {
            assertThat(units(lab, ROBOT_HOST)).containsOnly("1 changer");
            assertThat(units(lab, TAPE_HOST)).containsExactly("0 tape");
            assertThat(lab.host("cdb --lun 0 12 00 00 00 01 00 --port-name " + ROBOT_HOST)
                            .succeeded())
                    .containsPattern("\\b7f\\b");
            assertThat(lab.host("cdb --lun 0 01 00 00 00 00 00 --port-name " + ROBOT_HOST)
                            .out())
                    .contains("5/25/00");

            Path list = folder.resolve("luns");
            lab.host("cdb a0 00 00 000000 00000040 00 00 --port-name " + ROBOT_HOST + " --in-file", list)
                    .succeeded();
            assertThat(HexFormat.of().formatHex(Files.readAllBytes(list)))
                    .isEqualTo("0000000800000000" + "0001000000000000");
            if (model.equals("3570")) {
                // Its changer leaves RECEIVE DIAGNOSTIC RESULTS to the drive.
                assertThat(lab.host("cdb 1c 00 00 00ff 00 --port-name " + ROBOT_HOST)
                                .out())
                        .contains("5/20/00");
            }
        }
    }

    @Test
    void aBackupNeedsTheRightSecret() throws Exception {
        Path own = Files.writeString(folder.resolve("own"), "\uFEFF" + SECRET + "\r\n");
        Path library = Files.writeString(folder.resolve("library"), LIBRARY_SECRET, StandardCharsets.UTF_16);
        String write = "write " + Lab.randomFile(folder.resolve("file"), 300_000) + " --cartridge TL0001L4 --port-name "
                + TAPE_HOST;
        try (Lab lab = lab("l700", new HostAccess(Wwn.parse(TAPE_HOST), null, SECRETS, false))) {
            lab.host(write, "--secret-file", library).failed(1, "rejected DH-CHAP");
            lab.host(write, "--secret-file", own, "--library-secret-file", library)
                    .succeeded();
        }
    }

    /** There the library sends SCR, so the host's arrival may itself call for a second transaction. */
    @Test
    void dhChapWorksThroughAnotherSwitch() throws Exception {
        Path own = Files.writeString(folder.resolve("own"), SECRET);
        AccessPolicy policy =
                new AccessPolicy(List.of(new HostAccess(Wwn.parse(TAPE_HOST), null, SECRETS, false)), Algorithms.ALL);
        try (Lab fabric = new Lab(Lab.library(folder.resolve("switch"), Topology.FABRIC)
                        .access(new AccessPolicy(List.of(), Algorithms.ALL)));
                Lab enode = new Lab(Lab.library(folder.resolve("enode"), Topology.ENODE)
                        .fcoe(fabric.attach.replace("fcoe:", "connect:"))
                        .access(policy))) {
            String serial = fabric.json("discover --port-name " + TAPE_HOST + " --secret-file", own)
                    .findValue("serial")
                    .asText();
            assertThat(fabric.host("move TL0001L4 drive:0 --port-name " + TAPE_HOST + " --secret-file", own)
                            .succeeded())
                    .contains("TL0001L4");
            assertThat(String.join(" ", enode.appliance.describe())).contains(serial);
        }
    }

    @Test
    void secretsMayComeFromTheEnvironment() {
        HostCommand named = new HostCommand();
        new CommandLine(named).parseArgs("--port-name", TAPE_HOST);
        Map<String, String> both = Map.of("TAPELOOP_SECRET", SECRET, "TAPELOOP_LIBRARY_SECRET", LIBRARY_SECRET);

        assertThat(named.secrets(both)).isEqualTo(SECRETS);
        assertThat(named.secrets(Map.of("TAPELOOP_SECRET", ""))).isNull();
        assertThatThrownBy(() -> named.secrets(Map.of("TAPELOOP_SECRET", "short")))
                .hasMessage("TAPELOOP_SECRET: a secret must have 12 to 128 bytes");
        assertThatThrownBy(() -> named.secrets(Map.of("TAPELOOP_LIBRARY_SECRET", SECRET)))
                .hasMessageContaining("needs this host's");
        assertThatThrownBy(() -> new HostCommand().secrets(both)).hasMessageContaining("--port-name");
    }
}
