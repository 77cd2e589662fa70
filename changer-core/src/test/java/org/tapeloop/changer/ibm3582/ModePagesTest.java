package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.local.LocalInitiator;

class ModePagesTest {
    private static final String DEFAULTS = """
            5E 00 00 00
            1C 0A 08 00*9
            9D 12 0001 0001 1000 0017 0010 0001 0100 0002 00 00
            1E 02 00 00
            1F 0E 0E 00 00 0E 0E 0E 00*8
            A2 02 00 00
            23 0E 00 00 08 00 0020 0004 00*6
            AA 02 00 00
            AC 04 00*4
            AD 03 03 00 00
            80 02 00 01""";

    private final Bench bench = new Bench();
    private final TestLibrary library = bench.library;

    @ParameterizedTest
    @ValueSource(strings = {"3F", "BF", "FF"})
    void currentDefaultAndSavedValuesBeginAsTables56To65(String controlAndPage) {
        bench.expect("1A 08 " + controlAndPage + " 00 FF 00", DEFAULTS);
    }

    @Test
    void changeableValues() {
        bench.expect("1A 08 7F 00 FF 00", """
                5E 00 00 00  1C 0A 00*10  9D 12 FFFF 0000 FFFF 0000 FFFF 0000 FFFF 0000 00 00  1E 02 00 00  1F 0E 00*14
                A2 02 40 00  23 0E 00*14  AA 02 0F 00  AC 04 02 00*3  AD 03 04 02 00  80 02 20 FF""");
    }

    @Test
    void theCdbsAreStrict() {
        bench.expect("1A 08 00 00 FF 00", "07 00*3 80 02 00 01");
        bench.expect("1A 08 3F 00 00 00", "");
        bench.answers("1A 00 1D 00 FF 00", "5/24/00 CB 00 01");
        bench.answers("1A 08 18 00 FF 00", "5/24/00 CD 00 02");
        bench.answers("15 00 00 00 00 00", "5/24/00 CC 00 01");
        bench.answers("15 10 00 00 00 00", GOOD);
    }

    @ParameterizedTest
    @CsvSource({
        "80 02 00 01, 5/26/00 8F 00 04",
        "62 02 00 00, 5/26/00 8E 00 04",
        "22 03 00 00 00, 5/26/00 80 00 05",
        "22 02 80 00, 5/26/00 8F 00 06",
        "2A 02 10 00, 5/26/00 8C 00 06",
        "1C 0A 08 00 00000000 00000000, 5/26/00 8D 00 04",
        "22 02 40, 5/1A/00 C0 00 04",
        "22 02 40 00 2D 03 01 00 00, 5/26/00 89 00 0A",
        "2D 03 03 01 00, 5/26/00 80 00 07",
        "2D 03 03 06 00, 5/26/00 80 00 07",
        "2C 04 03 00 00 00, 5/26/00 88 00 06",
        "2C 04 02 01 00 00, 5/26/00 80 00 07",
        "2C 04 02 00 1E 00, 5/26/00 80 00 08",
        "2C 04 01 17 3B 00, GOOD",
        "1D 12 0001 0001 1000 0016 0010 0001 0100 0002 0000, 5/26/02 80 00 0C",
        "1D 12 0001 0001 1000 0017 1016 0001 0100 0002 0000, 5/26/02 80 00 0E",
        "1D 12 0001 0001 1000 0017 0010 0001 FFFE 0002 0000, 5/26/02 80 00 12"
    })
    void theseListsChangeNothing(String pages, String outcome) {
        bench.select(pages, outcome);
        bench.expect("1A 08 3F 00 FF 00", DEFAULTS);
    }

    @Test
    void savedPagesOutlastARestartAndOthersAreTold() {
        LocalInitiator other = library.login(2);
        bench.save("00 02 20 05 1D 12 0000 0001 0A00 0017 0020 0001 FFFD 0002 0000 2D 03 07 02 00");
        assertThat(other.takeAttentions()).containsExactly("6/2A/01");
        bench.select("00 02 00 09", GOOD);
        library.restart();
        bench.expect("1A 08 00 00 FF 00", "07 00*3 80 02 20 05");
        bench.expect("1A 08 2D 00 FF 00", "08 00*3 AD 03 07 02 00");
        bench.expect("12 01 80 00 FF 00", "08 80 00 10 '0000013047110A00'");
        bench.move(0x0A00, 0xFFFE, GOOD);
        bench.move(0xFFFE, 0x0020, GOOD);
    }

    @Test
    void aHostCannotTurnOffWhatThePanelTurnedOn() {
        bench.save("2D 03 03 02 00");
        bench.set("auto-clean", "on");
        bench.set("scanner", "media-id");
        library.restart();
        bench.expect("1A 08 2C 00 FF 00", "09 00*3 AC 04 02 00*3");
        bench.expect("1A 08 2A 00 FF 00", "07 00*3 AA 02 01 00");
        bench.expect("1A 08 2D 00 FF 00", "08 00*3 AD 03 03 02 00");
        bench.select("2C 04 00 00 00 00", "5/26/00 89 00 06");
        bench.select("2A 02 00 00", "5/26/00 88 00 06");
    }

    @Test
    void lcdSecurityLocksThePanelButNotTheDoors() {
        bench.select("22 02 40 00", GOOD);
        assertThat(library.operate(operator -> operator.setOnline(false))).contains("LCD security");
        assertThat(library.operate(operator -> operator.set("scanner", "off"))).contains("LCD security");
        bench.insert("NEW001L4", 0x0010);
        bench.select("22 02 00 00", GOOD);
        bench.operate(operator -> operator.setOnline(false));
    }

    @ParameterizedTest
    @CsvSource({
        "lcd-security, 22, A2 02 40 00, 22 02 00 00, 5/26/00 8E 00 06",
        "parity, 00, 80 02 20 01, 00 02 00 01, 5/26/00 8D 00 06"
    })
    void whatThePanelTurnsOnOnlyThePanelTurnsOff(String option, String code, String on, String off, String refusal) {
        bench.operate(operator -> operator.set(option, "on"));
        bench.attentions("6/2A/01");
        bench.expect("1A 08 " + code + " 00 FF 00", "07 00*3 " + on);
        bench.select(off, refusal);
        bench.set(option, "off");
        bench.expect("1A 08 3F 00 FF 00", DEFAULTS);
    }

    @Test
    void securityAtThePanelLocksItAndCannotLiftAHosts() {
        bench.set("lcd-security", "on");
        assertThat(bench.alerts()).containsExactly(20);
        assertThat(library.operate(operator -> operator.setOnline(false))).contains("lcd-security is on");
        bench.select("22 02 40 00", GOOD);
        bench.set("lcd-security", "off");
        assertThat(library.operate(operator -> operator.setOnline(false))).contains("a host has turned on");
    }

    @ParameterizedTest
    @CsvSource({"03000000, 80 00 00", "00010000, 88 00 01", "00008000, 8F 00 02", "00000008, 80 00 03"})
    void theHeaderOfTable45IsReserved(String header, String pointer) {
        bench.answers("15 10 00 00 08 00", header + "22 02 00 00", "5/26/00 " + pointer);
    }

    @Test
    void aHostCannotDenyThatTheLibraryIsPartitioned() {
        new Bench("partitions=2").select("2D 03 03 00 00", "5/26/00 8A 00 06");
    }

    @Test
    void anyHostOfTheLogicalLibraryLiftsTheSecurityThatOneSelected() {
        bench.select("22 02 40 00", GOOD);
        assertThat(library.login(2)
                        .send("15 10 00 00 08 00", "00000000 22 02 00 00")
                        .outcome())
                .isEqualTo(GOOD);
        bench.operate(operator -> operator.setOnline(false));
    }
}
