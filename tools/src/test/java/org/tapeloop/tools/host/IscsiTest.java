package org.tapeloop.tools.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.ApplianceBuilder;
import org.tapeloop.appliance.Topology;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.InitiatorAccess;
import org.tapeloop.fc.auth.Algorithms;

/** An iSCSI host beside a Fibre Channel one, at a running library. */
class IscsiTest {
    private static final String CONFLICT = "18h";
    private static final String REWIND = "01";
    private static final int BLOCK_BYTES = 0x3FFFD;
    private static final String WRITE = "0A 00 03FFFD";
    private static final String READ = "08 00 03FFFD";

    @TempDir
    Path folder;

    private ApplianceBuilder library(String model) {
        return Lab.library(folder.resolve("data"), Topology.PRIVATE_LOOP)
                .model(model)
                .iscsi("127.0.0.1:0");
    }

    private static byte[] block(int number) {
        byte[] block = new byte[BLOCK_BYTES];
        new Random(number).nextBytes(block);
        return block;
    }

    /** The Fibre Channel host loads the drive, and the iSCSI host hears of it. */
    private static IscsiHost atLoadedDrive(Lab lab) throws IOException {
        IscsiHost host = new IscsiHost(lab.appliance, "drive0");
        host.takeAttentions(0);
        lab.host("move slot:1 drive:0").succeeded();
        assertThat(host.takeAttentions(0)).contains("6/28/00");
        return host;
    }

    @ParameterizedTest
    @ValueSource(strings = {"l700", "3582", "3570", "scalar-1000"})
    void whatIsWrittenOverIscsiIsReadOverFibreChannel(String model) throws Exception {
        try (Lab lab = new Lab(library(model));
                IscsiHost host = atLoadedDrive(lab)) {
            assertThat(host.send(0, WRITE, block(0))).isEqualTo("GOOD");
            assertThat(host.send(0, "10 00 000001")).isEqualTo("GOOD");
            lab.host("read", folder.resolve("restored")).succeeded();
            assertThat(folder.resolve("restored")).hasBinaryContent(block(0));
        }
    }

    @Test
    void readsThatAreSentTogetherAllArriveThoughTheyOverfillTheSocket() throws Exception {
        try (Lab lab = new Lab(library("l700"));
                IscsiHost host = atLoadedDrive(lab)) {
            for (int number = 0; number < 31; number++) {
                assertThat(host.send(0, WRITE, block(number))).isEqualTo("GOOD");
            }
            assertThat(host.send(0, REWIND)).isEqualTo("GOOD");
            for (int number = 0; number < 31; number++) {
                host.start(0, READ);
            }
            for (int number = 0; number < 31; number++) {
                assertThat(host.finish()).isEqualTo("GOOD");
                assertThat(Arrays.equals(host.data, block(number))).isTrue();
            }
            assertThat(host.send(0, READ)).isEqualTo("8/00/05");
        }
    }

    @Test
    void aReservationOverIscsiBindsFibreChannelHostsUntilItsSessionEnds() throws Exception {
        try (Lab lab = new Lab(library("l700"));
                IscsiHost host = new IscsiHost(lab.appliance, "changer")) {
            host.takeAttentions(0);
            assertThat(host.send(0, "16")).isEqualTo("GOOD");
            assertThat(lab.host("move slot:1 drive:0").err()).containsIgnoringCase("reserv");
            new IscsiHost(lab.appliance, "changer").close();
            lab.host("move slot:1 drive:0").succeeded();
        }
    }

    /** A 3582's changer has persistent reservations for each control path, and a drive's two ports are one path. */
    @ParameterizedTest
    @CsvSource({"drive:0, 0", "changer, 1"})
    void aPersistentReservationOverFibreChannelBindsIscsiHosts(String device, int lun) throws Exception {
        try (Lab lab = new Lab(library("3582"));
                IscsiHost host = new IscsiHost(lab.appliance, "drive0")) {
            String send = "cdb --port-name 3000000000000001 --device " + device;
            String key = "0000000000000007";
            String zero = "0".repeat(16);
            lab.host(send + " 5f000000000000001800 --out " + zero + key + zero).succeeded();
            lab.host(send + " 5f010300000000001800 --out " + key + zero + zero).succeeded();
            host.takeAttentions(lun);
            assertThat(host.send(lun, "1A 00 3F 00 FF")).isEqualTo(CONFLICT);
        }
    }

    @Test
    void faultsStrikeAndAWriteWhoseStatusIsLostDoesNotRunTwice() throws Exception {
        try (Lab lab = new Lab(library("l700"));
                IscsiHost host = atLoadedDrive(lab)) {
            lab.appliance.faults().add("{fault: busy, opcode: write}");
            assertThat(host.send(0, WRITE, block(0))).isEqualTo("08h");
            assertThat(host.send(0, WRITE, block(0))).isEqualTo("GOOD");

            lab.appliance.faults().add("{fault: drop-connection}");
            lab.host("discover").succeeded();
            assertThatThrownBy(() -> host.send(0, WRITE, block(1))).isInstanceOf(EOFException.class);
            try (IscsiHost again = new IscsiHost(lab.appliance, "drive0")) {
                assertThat(again.send(0, WRITE, block(1))).startsWith("6/29/");
                assertThat(again.send(0, REWIND)).isEqualTo("GOOD");
                for (int number = 0; number < 2; number++) {
                    assertThat(again.send(0, READ)).isEqualTo("GOOD");
                    assertThat(Arrays.equals(again.data, block(number))).isTrue();
                }
                assertThat(again.send(0, READ)).isEqualTo("8/00/05");
            }
        }
    }

    /** The cuts are around the ends of the header, the data and the padding. Only the last lets the whole PDU through. */
    @Test
    void aConnectionThatIsCutWithinAWriteLeavesEachAcknowledgedBlockOnTheTapeOnce() throws Exception {
        int[] cuts = {0, 1, 47, 48, 49, 100_000, 47 + BLOCK_BYTES, 48 + BLOCK_BYTES, 50 + BLOCK_BYTES, 51 + BLOCK_BYTES
        };
        try (Lab lab = new Lab(library("l700"))) {
            atLoadedDrive(lab).close();
            for (int number = 0; number < cuts.length; number++) {
                try (IscsiHost host = new IscsiHost(lab.appliance, "drive0")) {
                    assertThat(host.send(0, WRITE, block(number))).startsWith("6/29/");
                    assertThat(host.send(0, WRITE, block(number))).isEqualTo("GOOD");
                    host.cutWrite(cuts[number], WRITE, block(number + 1));
                }
            }
            try (IscsiHost host = new IscsiHost(lab.appliance, "drive0")) {
                assertThat(host.send(0, WRITE, block(cuts.length))).startsWith("6/29/");
                assertThat(host.send(0, REWIND)).isEqualTo("GOOD");
                for (int number = 0; number <= cuts.length; number++) {
                    assertThat(host.send(0, READ)).isEqualTo("GOOD");
                    assertThat(Arrays.equals(host.data, block(number))).isTrue();
                }
                assertThat(host.send(0, READ)).isEqualTo("8/00/05");
            }
        }
    }

    @Test
    void onlyALibraryWithIscsiSaysThatItsDevicesHaveSeveralPorts() throws Exception {
        String inquiry = "cdb --device drive:0 12 00 00 00 07 00";
        try (Lab lab = new Lab(Lab.library(folder.resolve("data"), Topology.PRIVATE_LOOP))) {
            assertThat(lab.appliance.iscsiAddress()).isEmpty();
            assertThat(lab.json(inquiry).get("data").asText()).endsWith("00");
        }
        try (Lab lab = new Lab(library("l700"))) {
            assertThat(lab.json(inquiry).get("data").asText()).endsWith("10");
        }
    }

    @Test
    void theAllowListMasksLunsAndKeepsAHostFromOtherTargets() throws Exception {
        InitiatorAccess robot =
                new InitiatorAccess(IscsiHost.NAME.toUpperCase(Locale.ROOT), Set.of("changer"), null, null);
        try (Lab lab = new Lab(library("3582").access(new AccessPolicy(List.of(), List.of(robot), Algorithms.ALL)));
                IscsiHost host = new IscsiHost(lab.appliance, "drive0")) {
            assertThat(host.send(0, "A0 00 00 000000 00000100")).isEqualTo("GOOD");
            assertThat(HexFormat.of().formatHex(host.data)).isEqualTo("0000000800000000" + "0001000000000000");
            assertThat(host.send(0, REWIND)).isEqualTo("5/25/00");
            assertThat(host.takeAttentions(1)).isNotEmpty();
            assertThatThrownBy(() -> new IscsiHost(lab.appliance, "drive1")).hasMessageContaining("login status");
        }
    }

    /** These are only checked, so nothing listens off loopback. */
    @Test
    void offLoopbackItNeedsAnAllowListOrToBeToldThatItIsOpen() throws Exception {
        AccessPolicy nobody = new AccessPolicy(List.of(), Algorithms.ALL);
        assertThatThrownBy(library("l700").iscsi("0.0.0.0:0")::check).hasMessageContaining("--iscsi-open");
        assertThat(library("l700").iscsi("0.0.0.0:0").iscsiOpen(true).check().endpoints())
                .containsKey("iscsi");
        assertThat(library("l700").iscsi("0.0.0.0:0").access(nobody).check().endpoints())
                .containsKey("iscsi");
        assertThatThrownBy(library("l700").access(nobody).iscsiOpen(true)::start)
                .hasMessageContaining("contradicts");
        assertThat(folder).isEmptyDirectory();
    }
}
