package org.tapeloop.appliance;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A 3582 with its real LTO-2 drives. */
class Ibm3582Test extends DriveHostedLibrary {
    private static final String LOAD = "A5 00 0000 1000 0100";

    /** The first drive's parameter of a log page, from its code on, so that offsets are those of the manual's tables. */
    private ByteBuffer parameter(int page) {
        assertThat(changer.insist("4D 00 %02X 0000 0100 00FF".formatted(0x40 | page)))
                .isEqualTo(GOOD);
        return ByteBuffer.wrap(data, 4, data.length - 4).slice();
    }

    private String hex(int page, int from, int to) {
        return HexFormat.of().withUpperCase().formatHex(parameter(page).array(), 4 + from, 4 + to);
    }

    private String buffer(int id) {
        StringBuilder text = new StringBuilder();
        do {
            assertThat(changer.insist("3C 02 %02X %06X 0000FF".formatted(id, text.length())))
                    .isEqualTo(GOOD);
            text.append(new String(data, StandardCharsets.US_ASCII));
        } while (data.length > 0);
        return text.toString();
    }

    @Test
    void table41ShowsTheDriveAndWhatAHostHasWrittenAndRead() throws Exception {
        start("3582", 2, Map.of());
        assertThat(hex(0x3D, 0, 11)).isEqualTo("010041A30301" + "6A0700" + "0000");
        assertThat(drive.insist("12 01 80 00 FF")).isEqualTo(GOOD);
        String serialNumber = new String(data, 4, 10, StandardCharsets.US_ASCII);
        assertThat(new String(parameter(0x3D).array(), 4 + 11, 96, StandardCharsets.US_ASCII))
                .isEqualTo("%-16s%-32s%-16s%-32s".formatted("IBM", "ULT3580-TD2", serialNumber, "TL01"));

        assertThat(List.of(
                        changer.send(LOAD),
                        drive.insist(TEST_UNIT_READY),
                        drive.write("a".repeat(250)),
                        drive.send("01")))
                .containsOnly(GOOD);
        assertThat(drive.read()).hasSize(250);
        assertThat(hex(0x3D, 6, 9)).isEqualTo("6ABF1F");
        ByteBuffer information = parameter(0x3D);
        assertThat(List.of(information.getInt(107), information.getInt(127)))
                .as("loads")
                .containsOnly(1);
        assertThat(List.of(information.getInt(119), information.getInt(123)))
                .as("ratios")
                .allMatch(ratio -> ratio > 100);
        assertThat(information.getInt(151)).as("KB of 200 GB").isEqualTo(195_312_500);
        assertThat(information.getInt(155)).isBetween(195_312_490, 195_312_499);
    }

    @Test
    void aDirtyDriveShowsInTables37And38UntilTheLibraryHasCleanedIt() throws Exception {
        start("3582", 2, Map.of("auto-clean", "on"));
        operate("create", "{'label': 'CLN001CU', 'medium': 'LTO-CLEAN'}");
        operate("insert", "{'label': 'CLN001CU', 'address': 4118}");
        assertThat(changer.insist(LOAD)).isEqualTo(GOOD);
        operate("condition/cause", "{'name': 'dirty-drive', 'address': 256}");
        assertThat(hex(0x3A, 0, 7)).isEqualTo("0100400303017F");
        assertThat(hex(0x3B, 0, 17)).isEqualTo("0100400D0301" + "0300" + "0000080000000000" + "00");

        assertThat(List.of(drive.insist(UNLOAD), changer.send("A5 00 0000 0100 1000")))
                .containsOnly(GOOD);
        await(() -> hex(0x3A, 6, 7).equals("5B"));
        assertThat(hex(0x3B, 8, 16)).as("flag 11, cleaning media").isEqualTo("0004000000000000");
        assertThat(hex(0x3D, 7, 8)).isEqualTo("47");
        ByteBuffer information = parameter(0x3D);
        assertThat(List.of(information.getInt(107), information.getInt(111), information.getInt(131)))
                .containsExactly(2, 1, 1);
    }

    @Test
    void theLogsAndTheLastMoveOutlastARestart() throws Exception {
        start("3582", 2, Map.of());
        operate("condition/cause", "{'name': 'pick-failure', 'address': 4097}");
        assertThat(changer.insist("A5 00 0000 1001 1005")).isEqualTo("4/15/81");
        assertThat(changer.send(LOAD)).isEqualTo(GOOD);
        stop();
        start("3582", 2, Map.of());
        assertThat(buffer(0x00)).endsWith(" SAC=0D ERR=1581 TYPE=04 LCD=00 TA=0D\n");
        assertThat(buffer(0x08)).contains("the operator caused pick-failure");
        assertThat(buffer(0x09)).endsWith("Z the library started\n").hasLineCount(1);
        assertThat(buffer(0x0A)).contains("TL0002L2");
        assertThat(changer.send(LOAD)).isEqualTo(GOOD);
    }

    @Test
    void aCleanStopLosesNoLineOfTheLogs() throws Exception {
        start("3582", 2, Map.of());
        operate("condition/cause", "{'name': 'pick-failure', 'address': 4096}");
        // A move that fails waits for no disk, so these come faster than the logs are written.
        for (int move = 0; move < 40; move++) {
            assertThat(changer.insist(LOAD)).isEqualTo("4/15/81");
        }
        stop();
        start("3582", 2, Map.of());
        assertThat(buffer(0x00)).hasLineCount(40);
        assertThat(buffer(0x08)).hasLineCount(2 + 40);
        assertThat(buffer(0x0A)).hasLineCount(2 * 40);
    }

    @Test
    void aLunWithoutAChangerIs52500() throws Exception {
        start("3582", 2, Map.of());
        assertThat(List.of(changer2.insist(TEST_UNIT_READY), new Unit(0, 2).insist(TEST_UNIT_READY)))
                .containsOnly("5/25/00");
    }
}
