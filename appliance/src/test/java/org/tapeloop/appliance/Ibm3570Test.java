package org.tapeloop.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A 3570 with its real drives. */
class Ibm3570Test extends DriveHostedLibrary {
    /** Waits for a cartridge, and gives its label as the sense data have it. */
    private String awaitCartridge(Unit unit) throws InterruptedException {
        await(() -> unit.insist(TEST_UNIT_READY).equals(GOOD));
        unit.send("03 00 00 00 FF");
        return new String(data, 82, 7, StandardCharsets.US_ASCII);
    }

    @Test
    void automaticModeCarriesABackupAcrossCartridgesAndManualModeRestoresIt() throws Exception {
        start("3570", 2, Map.of("mode", "automatic"));
        assertThat(changer.insist("A5 00 0000 0021 0011")).isEqualTo("2/04/8E");
        for (String label : List.of("HTL0001", "HTL0002")) {
            assertThat(awaitCartridge(drive)).isEqualTo(label);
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
            String label = awaitCartridge(drive);
            assertThat(drive.read()).isEqualTo("on " + label);
            operate("press", "{'button': 'unload'}");
            await(() -> changer.flagsOf(cell) == 0x01);
            assertThat(drive.send(TEST_UNIT_READY)).isEqualTo("6/5A/01");
        }
    }

    @Test
    void theHalvesOfASplitLibraryRunInModesOfTheirOwnAndOutlastARestart() throws Exception {
        Map<String, String> split = Map.of("configuration", "split", "mode2", "automatic");
        start("3570", 11, split);
        assertThat(awaitCartridge(drive2)).isEqualTo("HTL0010");
        assertThat(List.of(
                        changer2.insist("16"),
                        changer2.send("07"),
                        changer.insist("A5 00 0000 002A 0010"),
                        changer.send("A5 00 0000 0022 0010")))
                .containsExactly(GOOD, "2/04/8E", "5/21/01", GOOD);
        assertThat(awaitCartridge(drive)).isEqualTo("HTL0003");
        assertThat(List.of(drive.write("first"), drive2.send(UNLOAD))).containsOnly(GOOD);
        assertThat(awaitCartridge(drive2)).isEqualTo("HTL0011");
        assertThat(drive2.write("second")).isEqualTo(GOOD);
        stop();
        start("3570", 11, split);
        assertThat(List.of(drive.read(), drive2.read())).containsExactly("first", "second");
        assertThat(changer2.flagsOf(0x29)).isEqualTo(0x01);
    }

    @Test
    void aConditionReachesOneDriveAndTheLibraryCleansIt() throws Exception {
        start("3570", 2, Map.of());
        operate("create", "{'label': 'FCLN001', 'medium': '3570-CLEAN'}");
        operate("insert", "{'label': 'FCLN001', 'address': 255}");
        assertThat(List.of(changer.insist("A5 00 0000 0020 0010"), changer.send("A5 00 0000 0021 0011")))
                .containsOnly(GOOD);
        awaitCartridge(drive);
        awaitCartridge(drive2);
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
