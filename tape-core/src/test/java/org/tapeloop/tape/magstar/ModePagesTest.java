package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.tape.drive.Rig;

class ModePagesTest extends MagstarCase {
    private static final String CONFIGURATION = "10 0E 00 00 00 00 0014 C0 00 18 000000 ";
    private static final String ROUNDED = "1/37/00";
    private static final String MEDIUM = "23 22 0000 0203 21 000000 %s %s 00 0000 00 40" + zeros(6) + "%2$s 00000000";

    private static String medium(String protectionAndScaling) {
        return MEDIUM.formatted(protectionAndScaling, "00008000");
    }

    private String select(String pages) {
        return send("15 10 00 00 %02X 00".formatted(4 + Bytes.hex(pages).length), "00 00 10 00" + pages);
    }

    @Test
    void allPagesOfAnEmptyDrive() {
        String pages = """
                01 0A 28 FF 00000000 FF 000000
                02 0E 00 00 0000 0000 0000 0000 00 00 0000
                0A 0A 00 01 00 00 0000 FFFF 00 00
                0F 0E C0 80 000000FF 000000FF 00000000
                10 0E 00 00 00 00 0014 C0 00 18 000000 01 00
                11 08 00 00 54 03 00 00 0000
                20 0A 00 00 40 00000000000000
                21 0A 0000000000000000 01 00
                22 02 00 00
                23 22""" + zeros(34) + "25 1E 00 07" + zeros(28);
        rig.assertData("1A 00 3F 00 FF 00", "BD 00 10 08" + zeros(8) + pages);
        rig.assertData("5A 08 BF 00000000 0100 00", "00B8 00 10 0000 0000" + pages);
        assertThat(rig.select(pages)).isEqualTo(GOOD);
        assertThat(send("1A 00 FF 00 FF 00")).startsWith("5/39/00");
        assertModePage(0x50, "10 0E 40 FF 00 00 0000 02 00 00 000000 01 07");
        putInLibrary();
        assertModePage(0x20, "20 0A 02 00 40" + zeros(7));
        assertThat(rig.select("20 0A 05 00 40" + zeros(7))).isEqualTo("5/26/00");
    }

    @Test
    void headerAndTwoPagesBelongToEachInitiator() {
        rig.load(false);
        LocalInitiator other = rig.attach(2);
        assertThat(send(
                        "55 00 0000000000 001C 00",
                        "0000 FF A0 0000 0008 55 000000 00 000200 0A 0A 01 01 00 00 0000 FFFF 00 00"))
                .isEqualTo(GOOD);
        rig.assertData("1A 00 0A 00 FF 00", "17 44 20 08 83 000000 00 000200 0A 0A 01 01 00 00 0000 FFFF 00 00");
        assertBytes(
                other.send("1A 00 0A 00 FF 00").data(),
                "17 44 10 08 83 000000 00 000000 0A 0A 00 01 00 00 0000 FFFF 00 00");
        assertThat(send("15 10 00 00 06 00", "00 00 10 00 22 02")).startsWith("5/1A/00");
    }

    @Test
    void roundingIsReportedAfterEveryPageIsSet() {
        rig.load(false);
        assertThat(rig.select("01 0A 2E 09 00000000 FF 000000 22 02 00 02" + CONFIGURATION + "00 04"))
                .isEqualTo(ROUNDED);
        assertModePage(0x01, "01 0A 2C 05 00000000 FF 000000");
        assertModePage(0x22, "22 02 02 02");
        assertModePage(0x0F, "0F 0E 40 80 000000FF 000000FF 00000000");
        assertModePage(0x23, medium("40 00 00"));
        assertThat(rig.select("22 02 02 03")).isEqualTo("5/26/00");
    }

    @Test
    void compressionFollowsPage0FAndProtectionPage10() {
        rig.load(false);
        assertThat(rig.select("0F 0E C0 80 000000FF 000000FF 00000000" + CONFIGURATION + "00 00" + medium("40 00 00")))
                .isEqualTo(GOOD);
        assertModePage(0x10, CONFIGURATION + "01 00");
        rig.record("a");
        assertThat(rig.select(medium("11 00 00") + CONFIGURATION + "01 04")).isEqualTo(GOOD);
        assertModePage(0x10, CONFIGURATION + "01 04");
    }

    @Test
    void theClockIsSetOnlyWhileNotReady() {
        assertThat(rig.select("21 0A FF11223344556677 05 00")).isEqualTo(ROUNDED);
        rig.load(false);
        assertThat(rig.select("21 0A 0100000000000000 06 00")).isEqualTo(ROUNDED);
        assertModePage(0x21, "21 0A F011223344556677 02 00");
    }

    @Test
    void aPartitionCountIsRoundedAndNeverApplied() {
        assertThat(rig.select("11 08 00 01 54 03 00 00 0000")).isEqualTo("5/26/00");
        rig.load(false).record("a");
        assertThat(rig.select("11 08 12 34 14 56 00 00 0000")).isEqualTo(GOOD);
        assertModePage(0x11, "11 08 3F 00 54 03 00 00 0021");
        assertThat(rig.select("11 08 3F 01 34 03 00 00 0000")).isEqualTo("5/26/00");
        assertThat(rig.select("11 08 3F 02 54 03 00 00 0000")).isEqualTo(ROUNDED);
        String four = "11 86 3F 03 54 03 00 00" + "0008".repeat(4) + zeros(120);
        assertModePage(0x11, four);
        assertThat(rig.select(four)).isEqualTo(GOOD);
        assertThat(rig.select("11 0A 3F 01 54 03 00 00 0000 0000")).isEqualTo("5/26/00");
        assertThat(rig.select(CONFIGURATION.replace("0E 00 00", "0E 40 01") + "01 00"))
                .isEqualTo("5/26/00");
        assertThat(rig.select(CONFIGURATION.replace("0E 00 00", "0E 40 00") + "01 00"))
                .isEqualTo(GOOD);
        assertThat(rig.readAll()).containsExactly("a");
        reload();
        assertModePage(0x11, "11 08 3F 00 54 03 00 00 0021");
    }

    @Test
    void threeKindsOfLogicalWriteProtection() {
        rig.load(false).record("a");
        assertThat(rig.select(medium("10 00 00"))).isEqualTo("5/26/00");
        assertThat(rig.select(medium("40 00 00"))).isEqualTo(GOOD);
        assertThat(send(Rig.WRITE_FILEMARK)).isEqualTo("7/27/00");
        rig.good(Rig.REWIND);
        assertThat(rig.select(medium("10 00 00"))).isEqualTo(GOOD);
        assertModePage(0x10, CONFIGURATION + "01 06");
        reload();
        assertModePage(0x23, medium("10 00 00"));
        assertThat(rig.select(medium("00 01 40"))).isEqualTo("7/27/00");
        assertThat(rig.select(medium("08 00 00"))).isEqualTo(GOOD);
        rig.good(Rig.WRITE_FILEMARK, Rig.REWIND);
        assertThat(rig.select(medium("01 00 00"))).isEqualTo(GOOD);
        reload();
        assertThat(rig.select(CONFIGURATION + "01 00")).isEqualTo("5/26/00");
        assertThat(send(Rig.WRITE_FILEMARK)).isEqualTo("7/27/00");
    }

    @Test
    void scalingErasesTheTapeAndLasts() {
        rig.load(false).record("a");
        assertThat(rig.select(medium("00 01 41"))).isEqualTo("5/26/00");
        rig.good(Rig.REWIND);
        assertThat(rig.select(medium("00 00 00").replace("00 40", "01 40"))).isEqualTo("5/26/00");
        assertThat(rig.select(medium("00 01 41"))).isEqualTo(ROUNDED);
        reload();
        assertModePage(0x23, MEDIUM.formatted("00 00 80", "00004000"));
        assertThat(rig.read(0, 1).outcome()).isEqualTo("8/14/01");
        assertThat(rig.select(MEDIUM.formatted("00 01 00", "00004000"))).isEqualTo(GOOD);
        assertModePage(0x23, medium("00 00 00"));
    }

    @ParameterizedTest
    @CsvSource({"format-failure, 3/31/01", "write-fence, 3/85/00", "needs-operator, 5/26/00"})
    void scalingThatFailsErasesNothing(String condition, String sense) {
        rig.load(false).record("a").good(Rig.REWIND);
        cause(condition);
        assertThat(rig.select(medium("00 01 40"))).isEqualTo(sense);
        cause();
        assertThat(rig.readAll()).containsExactly("a");
    }

    /** Table 4 has neither NRD nor MFC for MODE SELECT. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whatNeedsATapeIsAnInvalidFieldWithoutOne(boolean damaged) {
        if (damaged) {
            cause("format-corrupted");
            assertThat(rig.await(rig.drive.load(Rig.LABEL, false))).isCompletedExceptionally();
            rig.host.takeAttentions();
        }
        String noMedium = "23 22" + zeros(8) + "%s" + zeros(23);
        assertThat(Stream.of(
                                noMedium.formatted("00 01 40"),
                                noMedium.formatted("40 00 00"),
                                noMedium.formatted("10 00 00"),
                                noMedium.formatted("08 00 00"),
                                CONFIGURATION + "01 01",
                                CONFIGURATION.replace("0E 00 00", "0E 40 00") + "01 00")
                        .map(this::select))
                .containsExactly(
                        "5/26/00 88 00 0F",
                        "5/26/00 80 00 0E",
                        "5/26/00 80 00 0E",
                        "5/26/00 8B 00 0E",
                        "5/26/00 80 00 13",
                        "5/26/00 8E 00 06");
    }

    @Test
    void resetPersistentWriteProtectIsTakenOnlyAtTheBeginning() {
        rig.load(false).record("a");
        assertThat(select(medium("08 00 00"))).isEqualTo("5/26/00 8B 00 0E");
        assertThat(select(medium("08 00 00") + CONFIGURATION + "01 00")).isEqualTo(GOOD);
        rig.good(Rig.REWIND);
        assertThat(select(medium("08 00 00"))).isEqualTo(GOOD);
    }

    @Test
    void page0FDecidesCompressionWhenItComesLastToo() {
        assertThat(select(CONFIGURATION + "00 00 0F 0E C0 80 000000FF 000000FF 00000000"))
                .isEqualTo(GOOD);
        assertModePage(0x10, CONFIGURATION + "01 00");
    }

    @Test
    void aTesterTakesEdgeTrackAtTheBeginningOfTheTape() {
        String edgeTrack = medium("00 00 00").replace("00 40", "01 40");
        putInLibrary();
        library.tester = true;
        library.labelRead = false; // so that the page shows no volume identifier
        rig.load(false).record("a");
        assertThat(rig.select(edgeTrack)).isEqualTo("5/26/00");
        rig.good(Rig.REWIND);
        assertThat(rig.select(edgeTrack)).isEqualTo(GOOD);
        assertModePage(0x23, edgeTrack);
        reload();
        assertModePage(0x23, medium("00 00 00"));
    }

    @Test
    void theLanguageIsTheLastThatAHostOrThePanelChose() {
        putInLibrary();
        library.language = 1;
        assertModePage(0x22, "22 02 01 01");
        assertThat(rig.select("22 02 01 02")).isEqualTo(GOOD);
        assertModePage(0x22, "22 02 02 02");
        rig.drive.unit().restart();
        rig.host.takeAttentions();
        assertModePage(0x22, "22 02 01 01");
        assertThat(rig.select("22 02 01 02")).isEqualTo(GOOD);
        for (int choice : List.of(0, 1)) {
            library.language = choice;
            link().onNewLanguage();
        }
        assertModePage(0x22, "22 02 01 01");
    }

    /** The logical end is at 30 MiB of 32, and the records of the filemarks take more than a kilobyte. */
    @Test
    void kilobytesTraversedReachTheCapacityAtTheLogicalEnd() {
        String page23 = "1A 08 23 00 FF 00";
        assertThat(rig.load(false).select("0F 0E 40 80 000000FF 000000FF 00000000"))
                .isEqualTo(GOOD);
        rig.good("10 00 000040 00");
        assertField(rig.send(page23).data(), 4 + 28, "00008000 00000000");
        for (int block = 0; block < 119; block++) {
            assertThat(rig.write(new byte[0x40000]).outcome()).isEqualTo(GOOD);
        }
        assertField(rig.send(page23).data(), 4 + 28, "00008000 00007EF8");
        for (int block = 0; block < 2; block++) {
            assertThat(rig.write(new byte[0x40000]).outcome()).isEqualTo("0/00/00");
            assertField(rig.send(page23).data(), 4 + 28, "00008000 00008000");
        }
        rig.good("2B 00 00 0000007C 00 00 00");
        assertField(rig.send(page23).data(), 4 + 28, "00008000 00004003");
    }

    @Test
    void page23HearsOfADeferredError() {
        failBufferedWrite();
        assertThat(rig.select(medium("40 00 00"))).isEqualTo("3/0C/00");
        assertModePage(0x10, CONFIGURATION + "01 00");
    }
}
