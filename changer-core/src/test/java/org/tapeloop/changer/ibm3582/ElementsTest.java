package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.LabelState;

class ElementsTest {
    private static final String NO_TAG = " 20*32 00*4 00*4";
    private static final String FIRST_TAG = " 'TL0001' 20*26 00*4 00*4";

    private final Bench bench = new Bench();
    private final TestLibrary library = bench.library;

    @Test
    void theReportHasAPageForEachTypeByAddress() {
        bench.expect("B8 00 0001 0005 02 000400 00 00", """
                0001 0005 00 000070
                01 00 0010 00 000010  0001 00 00*13
                03 00 0010 00 000010  0010 38 00*13
                04 00 0010 00 000020  0100 08 00*13  0101 08 00*13
                02 00 0010 00 000010  1000 09 00*13""");
    }

    @Test
    void onlyWholeDescriptorsAreSentAndAllAreCounted() {
        bench.expect("B8 02 0001 FFFF 00 00002F 00 00", "1000 0017 00 000178 02 00 0010 00 000170 1000 09 00*13");
        bench.answers("B8 00 0000 FFFF 00 000400 00 00", "5/21/01 C0 00 02");
        bench.answers("B8 05 0001 FFFF 00 000400 00 00", "5/24/00 CB 00 01");
    }

    @Test
    void descriptorsAreTables86To89() {
        bench.expectElement(0x0001, "0001 00*10 00*36 00*4");
        bench.expectElement(0x1000, "1000 09 00*9" + FIRST_TAG);
        bench.move(0x1000, 0x0100, GOOD);
        bench.expectElement(0x1000, "1000 08 00*9" + NO_TAG);
        bench.expectElement(0x0100, "0100 01 00*6 80 1000" + FIRST_TAG);
        bench.eject(0);
        bench.expectElement(0x0100, "0100 09 00*6 80 1000" + FIRST_TAG);
        bench.move(0x0100, 0x0010, GOOD);
        bench.expectElement(0x0010, "0010 39 00*6 80 0100" + FIRST_TAG);
        bench.operate(operator -> operator.remove("TL0001L4"));
        bench.attentions("6/28/01");
        bench.insert("TL0001L4", 0x0010);
        bench.expectElement(0x0010, "0010 3B 00*9" + FIRST_TAG);
    }

    @Test
    void onlyDrivesGrowWithDvcid() {
        String identifier = " 02 01 00 22 'IBM     ULT3580-TD4     1310000000' 20*30";
        bench.expect(
                "B8 04 0100 0001 01 000400 00 00",
                "0100 0001 00 000058 04 00 0050 00 000050 0100 08 00*9" + identifier);
        bench.expect(
                "B8 14 0100 0001 01 000400 00 00",
                "0100 0001 00 00007C 04 80 0074 00 000074 0100 08 00*9 20*32 00*4" + identifier);
        bench.expect(
                "B8 12 1000 0001 01 000400 00 00", "1000 0001 00 00003C 02 80 0034 00 000034 1000 09 00*9" + FIRST_TAG);
    }

    @Test
    void extendResAddsTheDomains() {
        bench.select("2A 02 02 00", GOOD);
        bench.expectElement(0x1000, "1000 09 00*9" + FIRST_TAG + " FFFF 0301");
        bench.select("2A 02 03 00", GOOD);
        bench.answers("07", GOOD);
        bench.expectElement(0x1000, "1000 09 00*9" + FIRST_TAG + " 0301 0301");
        bench.expectElement(0x1003, "1003 09 00*9 'DL0004' 20*26 00*8 FFFF 0301");
        bench.expectElement(0x0100, "0100 08 00*9" + NO_TAG + " 0000 0301");
    }

    @Test
    void theScannersModeDecidesTheTag() {
        bench.insert("SHORT", 0x1005);
        bench.expectElement(0x1005, "1005 0D 00 8301 00*6" + NO_TAG);
        bench.operate(operator -> operator.set("scanner", "extended"));
        bench.attentions("6/28/00");
        bench.expectElement(0x1005, "1005 09 00*9 'SHORT' 20*27 00*8");
        bench.expectElement(0x1000, "1000 09 00*9 'TL0001L4' 20*24 00*8");
        bench.set("scanner", "media-id");
        bench.expectElement(0x1000, "1000 09 00*9" + FIRST_TAG);
        bench.select("2A 02 09 00", GOOD);
        bench.expectElement(0x1000, "1000 09 00*9 'L4TL0001' 20*24 00*8");
        bench.set("scanner", "off");
        bench.answers("B8 10 1000 0001 00 000400 00 00", "5/24/00 CC 00 01");
        bench.expect("B8 00 1005 0001 00 000400 00 00", "1005 0001 00 000018 02 00 0010 00 000010 1005 09 00*13");
    }

    @Test
    void aChangeOfMediaIdModeNeedsAScan() {
        bench.move(0x1002, 0x0100, GOOD);
        bench.select("2A 02 01 00", GOOD);
        bench.answers("07 00 00 00 00 80", GOOD);
        bench.answers("E7 01 1000 0000 0001 00 80", GOOD);
        bench.expectElement(0x1000, "1000 0D 00 8300 00*6" + FIRST_TAG);
        bench.answers("E7 01 1000 0000 0001 00 00", GOOD);
        bench.expectElement(0x1000, "1000 09 00*9" + FIRST_TAG);
        bench.expectElement(0x1001, "1001 0D 00 8300 00*6 'TL0002' 20*26 00*8");
        bench.answers("E7 00 FFFF 0000 0001 00 00", GOOD);
        bench.expectElement(0x1001, "1001 09 00*9 'TL0002' 20*26 00*8");
        bench.expectElement(0x0100, "0100 05 00 8300 000000 80 1002 'TL0003' 20*26 00*8");
        bench.eject(0);
        bench.move(0x0100, 0x1002, GOOD);
        bench.expectElement(0x1002, "1002 09 00*6 80 0100 'TL0003' 20*26 00*8");
    }

    @Test
    void aLabelInADriveIsScannedOnlyOnTheWayToANewDestination() {
        String questionable = "0100 05 00 8300 000000 80 1000" + FIRST_TAG;
        bench.move(0x1000, 0x0100, GOOD);
        bench.select("2A 02 01 00", GOOD);
        bench.move(0x0100, 0x0100, GOOD);
        bench.expectElement(0x0100, questionable);
        bench.eject(0);
        bench.move(0x0100, 0x0100, GOOD);
        bench.expectElement(0x0100, questionable);
        bench.eject(0);
        bench.move(0x0100, 0x0101, GOOD);
        bench.expectElement(0x0101, "0101 01 00*6 80 0100" + FIRST_TAG);
    }

    @Test
    void aRangeBeginsAtAnElementAndIsMoreThanFullDrives() {
        bench.answers("E7 01 0000 0000 0001 00 00", "5/21/01 C0 00 02");
        bench.move(0x1000, 0x0100, GOOD);
        bench.answers("E7 01 0100 0000 0001 00 00", "5/21/01 C0 00 02");
        bench.answers("E7 01 0100 0000 0002 00 00", GOOD);
    }

    @Test
    void movesFailAsTable95Says() {
        bench.move(0x1000, 0x1001, "5/3B/0D");
        bench.move(0x1005, 0x1006, "5/3B/0E");
        bench.move(0x1000, 0x0001, "5/3B/85 C0 00 06");
        bench.move(0x0001, 0x1005, "5/3B/86 C0 00 04");
        bench.move(0x1000, 0x1017, "5/21/01 C0 00 06");
        bench.answers("A5 00 0010 1000 1005 00 00 00 00", "5/21/01 C0 00 02");
        bench.answers("A5 00 0001 1000 1005 00 00 01 00", "5/24/00 C8 00 0A");
        bench.move(0x1003, 0x0100, "5/3B/A0");
        bench.select("2A 02 04 00", GOOD);
        bench.move(0x1003, 0x0100, "5/30/00");
        library.drives.get(0).failing = true;
        bench.move(0x1000, 0x0100, "4/53/00");
    }

    @Test
    void aLoadedDriveIsUnloadedOnlyInOpMode2() {
        bench.move(0x1000, 0x0100, GOOD);
        bench.move(0x0100, 0x1000, "5/3B/90");
        bench.select("2D 03 03 02 00", GOOD);
        library.drives.get(0).failing = true;
        bench.move(0x0100, 0x1000, "5/53/01");
        library.drives.get(0).failing = false;
        bench.move(0x0100, 0x1000, GOOD);
        assertThat(library.contents()).contains("4096=TL0001L4");
    }

    @Test
    void onlyTheLastSuccessfulMoveMayBeRepeated() {
        bench.move(0x1000, 0x1005, GOOD);
        bench.move(0x1000, 0x1006, "5/3B/0E");
        bench.move(0x1000, 0x1005, GOOD);
        bench.answers("A5 00 0001 1000 1005 00 00 00 00", "5/3B/0E");
        bench.insert("NEW001L4", 0x1000);
        bench.move(0x1000, 0x1005, "5/3B/0D");
        library.open("cap magazine1");
        bench.attentions("6/28/00");
        bench.move(0x1000, 0x1005, GOOD);
        assertThat(library.core.inventory().usage().moves()).isOne();
    }

    @Test
    void aMoveFromADriveToItselfPushesTheCartridgeBackIn() {
        bench.move(0x1000, 0x0100, GOOD);
        for (int time = 0; time < 2; time++) {
            bench.eject(0);
            bench.move(0x0100, 0x0100, GOOD);
            assertThat(library.drives.get(0).ejected).isFalse();
        }
    }

    @Test
    void thePickerGoesToAnyElementAndParksAtItself() {
        bench.answers("2B 00 0000 1016 0000 00 00", GOOD);
        bench.answers("2B 00 0001 0001 0000 00 00", GOOD);
        bench.answers("2B 00 0000 1017 0000 00 00", "5/21/01 C0 00 04");
        bench.answers("2B 00 0000 1000 0000 01 00", "5/24/00 C8 00 08");
    }

    @Test
    void aMissingMagazineAndAnOpenIoDoorAreReported() {
        library.open("cap magazine1");
        bench.attentions("6/28/00");
        library.open("cap io");
        bench.attentions("6/28/01");
        bench.expectElement(0x1000, "1000 04 00 8302 00*6" + NO_TAG);
        bench.expectElement(0x1007, "1007 08 00*9" + NO_TAG);
        bench.expectElement(0x0010, "0010 34 00 8303 00*6" + NO_TAG);
        bench.move(0x1000, 0x1007, "5/83/02");
        bench.move(0x1007, 0x0010, "5/53/81");
        library.close("cap magazine1");
        library.close("cap io");
        bench.attentions("6/28/00", "6/28/01");
    }

    @Test
    void theLastSuccessfulMoveIsSaved() {
        bench.move(0x1000, 0x1005, GOOD);
        library.restart();
        bench.move(0x1000, 0x1005, GOOD);
        bench.select("1D 12 0001 0001 0FFC 0017 0010 0001 0100 0002 0000", GOOD);
        bench.move(0x1000, 0x1005, "5/3B/0E");
    }

    @ParameterizedTest
    @CsvSource({"MISSING, 8309, 4/83/09, 5/83/09", "UNREADABLE, 8301, 4/83/00, 5/83/01"})
    void aSpoiltLabelIsInTables90And95(LabelState label, String code, String scan, String load) {
        library.relabel("TL0001L4", label);
        bench.attentions("6/28/00");
        bench.expectElement(0x1000, "1000 0D 00 " + code + " 00*6" + NO_TAG);
        assertThat(bench.alerts()).containsExactly(23, 32);
        bench.answers("07", GOOD);
        bench.move(0x1000, 0x1016, GOOD);
        bench.expect("4D 00 74 0000 1016 00FF 00", "34 00 0006 1016 40 02 0002");

        bench.select("2A 02 01 00", GOOD);
        bench.move(0x1001, 0x0100, "5/83/00");
        bench.answers("07", scan);
        bench.answers("07", GOOD);
        bench.move(0x1016, 0x0100, load);
        bench.move(0x1001, 0x0100, GOOD);
        bench.expect("4D 00 70 0000 0004 000C 00", "30 00 0018 0004 40 04 00000004");
        library.open("door main");
        bench.expect("4D 00 74 0000 1016 00FF 00", "34 00 0006 1016 40 02 0000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"TL0001L3", "SHORT"})
    void aScanReportsALabelThatIsADuplicateOrTooShort(String label) {
        bench.insert(label, 0x1016);
        bench.select("2A 02 01 00", GOOD);
        bench.answers("E7 01 1001 0000 0002 00 00", GOOD);
        bench.alerts();
        bench.answers("E7 01 1016 0000 0001 00 00", "4/83/01");
        assertThat(bench.alerts()).containsExactly(32);
        bench.expect(
                "4D 00 72 0000 0000 00FF 00",
                "32 00 0036 0000 41 32 '0000:00:00 SAC=20 ERR=8301 TYPE=04 LCD=00 TA=20   '");
    }

    @Test
    void aLabelInAMagazineThatIsOutMakesNoDuplicate() {
        bench.insert("TL0001L3", 0x1016);
        bench.select("2A 02 01 00", GOOD);
        library.open("cap magazine1");
        bench.attentions("6/28/00");
        bench.answers("07", GOOD);
    }

    @Test
    void aMoveFromTheIoSlotToItselfLeavesTheCartridgeAsTheOperatorPutIt() {
        bench.insert("NEW001L4", 0x0010);
        bench.move(0x0010, 0x0010, GOOD);
        bench.expectElement(0x0010, "0010 3B 00*9 'NEW001' 20*26 00*8");
    }
}
