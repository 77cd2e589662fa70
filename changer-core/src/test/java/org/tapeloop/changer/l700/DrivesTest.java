package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.tapeloop.changer.TestLibrary.bytes;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;

/** The drives of tables 6-67, 6-68 and A-1. */
class DrivesTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            9840b, 0001
            9840, 0002
            9940, 0005
            9940b, 0009
            9840c, 000B
            9840c-3590, 000C
            9840d-3490, 0012
            9840d-3590, 0013
            9840d-enc-3490, 0014
            9840d-enc-3590, 0015
            dlt7000, 0104
            dlt8000, 0107
            sdlt220, 0114
            sdlt320, 0115
            sdlt600, 0117
            dlt-s4, 0118
            hp-lto1, 4C30
            ibm-lto1, 4C31
            quantum-lto1, 4C32
            hp-lto2, 4C33
            ibm-lto2, 4C34
            quantum-lto2, 4C35
            hp-lto3, 4C36
            ibm-lto3, 4C37
            quantum-lto3, 4C38
            hp-lto4, 4C39
            ibm-lto4, 4C3A
            t10000-3490, 540D
            t10000-3592, 540E
            t10000-enc-3490, 5418
            t10000-enc-3592, 5419
            t10000b-3490, 541A
            t10000b-3592, 541B
            t10000b-enc-3490, 541C
            t10000b-enc-3592, 541D
            """)
    void theLastDrivesAreOfTheChosenType(String type, String code) {
        TestLibrary library = new TestLibrary("l700", 2, "drive-type=" + type, "typed-drives=1");
        assertThat(library.read("B8 04 01F4 0001 01 0000FF 00 00")).endsWith(bytes("4C3A"));
        assertThat(library.read("B8 04 01F5 0001 01 0000FF 00 00")).endsWith(bytes(code));
    }

    @ParameterizedTest
    @CsvSource({"1, 8", "2, 7", "3, 5", "4, 4", "5, 2", "6, 1"})
    void aColumnHoldsTheMixesOfTheManualAndNoMore(int wide, int narrow) {
        String[] mix = {"drive-type=9840", "typed-drives=" + wide};
        String cells = "1A 08 1D 00 0E 00";
        assertThat(new TestLibrary("l700", wide + narrow, mix).read(cells)).endsWith(bytes("02A6"));
        assertThat(new TestLibrary("l700", wide + narrow + 1, mix).read(cells)).endsWith(bytes("026A"));
        assertThatThrownBy(() -> new TestLibrary("l180", wide + narrow + 1, mix))
                .hasMessageContaining("a 9840 takes 1.5 of a column's 10 slots");
    }

    @Test
    void refusesWhatWasNeverBuilt() {
        assertThat(new TestLibrary("l700", 12, "drive-type=9840").send("00")).isEqualTo("GOOD");
        assertThatThrownBy(() -> new TestLibrary("l700", 13, "drive-type=9840"))
                .hasMessageStartingWith("13 drives do not fit");
        assertThatThrownBy(() -> new TestLibrary("l180", 2, "drive-type=9940"))
                .hasMessageStartingWith("drive-type cannot be '9940'");
    }

    @ParameterizedTest
    @CsvSource({
        "9840, R, 0052, GOOD",
        "9840, P, 0050, 5/30/00",
        "9940b, P, 0050, GOOD",
        "9840, L4, 4C34, 5/30/00",
        "sdlt600, S3, 5333, GOOD",
        "t10000-3490, TS, 5453, GOOD",
        "t10000-3490, CT, 4354, GOOD",
        "hp-lto1, C1, 4331, GOOD",
        "hp-lto1, CT, 4354, 5/30/00",
        "auto, R, 4C34, GOOD"
    })
    void theLabelThenSaysWhatTheMediumIs(String type, String suffix, String medium, String mount) {
        TestLibrary library = new TestLibrary("l700", 2, "drive-type=" + type);
        library.store.rows.add(new Placement("A00001" + suffix, TestLibrary.kindOf("A00001L4"), Element.cell(9)));
        library.restart();
        assertThat(library.read("B8 02 03F1 0001 00 0000FF 00 00")).endsWith(bytes(medium + " 0000"));
        assertThat(library.move(1009, 500)).isEqualTo(mount);
    }

    @ParameterizedTest
    @CsvSource({"none, 0000", "on-bus, 2001", "off-bus, A001"})
    void thePanelSetsBusAddressesAndTheIdentifier(String ids, String bus) {
        TestLibrary library = new TestLibrary("l700", 2, "drive-ids=" + ids, "drive-identifier=eui-64");
        assertThat(library.read("B8 04 01F5 0001 01 0000FF 00 00"))
                .endsWith(bytes("01F5 08 00 0000 " + bus + " 00*4 01 02 00 08 00104F0000010210 00*24 0000 4C3A"));
    }

    @ParameterizedTest
    @CsvSource({
        "9840b, U, true",
        "9840b, W, false",
        "9840b, CU, false",
        "9840b, R, false",
        "9940, W, true",
        "9940, U, false",
        "9840d-3590, Y, true",
        "hp-lto1, C1, true",
        "hp-lto1, C2, false",
        "ibm-lto1, C2, true",
        "ibm-lto1, C3, false",
        "quantum-lto1, C3, true",
        "quantum-lto1, CU, true",
        "t10000-3490, CT, true",
        "dlt8000, C, true",
        "dlt8000, CU, false"
    })
    void autoCleanWantsTheMediaIdOfItsDrive(String type, String suffix, boolean used) {
        TestLibrary library = new TestLibrary("l700", 1, "drive-type=" + type);
        library.store.rows.add(
                new Placement("CLN001" + suffix, TestLibrary.kindOf("CLN001CU"), new Element(ElementType.RESERVED, 1)));
        library.store.rows.add(TestLibrary.at("A00001L4", Element.drive(0)));
        library.restart();
        library.drives.get(0).dirty = true;

        assertThat(library.send(TestLibrary.moveCdb(500, 1100, 0xC0))).isEqualTo("GOOD");
        library.scheduler.settle();
        assertThat(library.drives.get(0).barcode).isEqualTo(used ? "CLN001" + suffix : null);
    }
}
