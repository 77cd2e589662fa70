package org.tapeloop.changer.scalar;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.sam.Reset;

/** The settings that both the panel and MODE SELECT reach. */
class ScalarPanelTest extends ScalarFixture {
    private static final String MIXED_MEDIA = "1A 08 2A 00 FF 00";

    @ParameterizedTest
    @CsvSource({"mixed-media, 01", "extended-status, 02", "vendor-ascq, 04", "volser-extension, 08"})
    void eachMixedMediaBitIsSetAtThePanelAndOutlastsARestart(String option, String flags) {
        sets(option, "on");
        ends(TEST_UNIT_READY, "6/2A/01");
        returns(MIXED_MEDIA, "07 00*3 AA 02 " + flags + " 00");
        library.restart();
        returns(MIXED_MEDIA, "07 00*3 AA 02 " + flags + " 00");
        sets(option, "off");
        ends(TEST_UNIT_READY, "6/2A/01");
        returns(MIXED_MEDIA, "07 00*3 AA 02 00 00");
    }

    @Test
    void aHostOverridesThePanelsMixedMediaUntilAReset() {
        use(2, "mixed-media=on", "vendor-ascq=on");
        moves(3, 800, "5/30/00");
        selects("2A 02 01 00", GOOD);
        moves(3, 800, "5/3B/A0");
        library.reset(Reset.TARGET);
        library.host.takeAttentions();
        moves(3, 800, "5/30/00");
    }

    @Test
    void parityFromThePanelIsDisabledOnlyThere() {
        selects("00 02 00 01", GOOD);
        sets("parity", "on");
        library.host.takeAttentions();
        returns("1A 08 00 00 FF 00", "07 00*3 80 02 20 01");
        selects("00 02 00 05", "5/26/00 80 00 06");
        sets("parity", "off");
        library.host.takeAttentions();
        returns("1A 08 00 00 FF 00", "07 00*3 80 02 00 01");
    }

    @Test
    void securityFromThePanelIsDisabledOnlyThere() {
        sets("lcd-security", "on");
        library.host.takeAttentions();
        returns("1A 08 22 00 07 00", "57 00*3 A2 52 40");
        selects("22 52 80 00*81", "5/26/00 80 00 06");
        selects("22 52 40 00*81", GOOD);
        assertThat(library.operate(operator -> operator.setOnline(false))).contains("lcd-security=off");
        assertThat(library.operate(operator -> operator.press("teach"))).contains("lcd-security=off");
        assertThat(library.operate(operator -> operator.set("parity", "on"))).contains("lcd-security=off");
        sets("lcd-security", "off");
        library.host.takeAttentions();
        returns("1A 08 22 00 07 00", "57 00*3 A2 52 00");
    }

    @Test
    void securityFromAHostOutlastsThePanels() {
        sets("lcd-security", "on");
        library.host.takeAttentions();
        selects("22 52 C0 00*81", GOOD);
        sets("lcd-security", "off");
        assertThat(library.operate(operator -> operator.press("teach"))).contains("a host has enabled");
    }

    @Test
    void aBitThatThePanelHasClearedIsNotSaved() {
        selects("2A 02 05 00", GOOD);
        sets("vendor-ascq", "on");
        sets("vendor-ascq", "off");
        library.host.takeAttentions();
        returns(MIXED_MEDIA, "07 00*3 AA 02 01 00");
        ends("15 11 00 00 08 00", "00*4 00 02 20 01", GOOD);
        returns("1A 08 EA 00 FF 00", "07 00*3 AA 02 01 00");
        library.restart();
        returns(MIXED_MEDIA, "07 00*3 AA 02 01 00");
    }

    @Test
    void withoutMmEnableTheOtherBitsLeaveTheLabelsAlone() {
        use(2, "auto-inventory=off");
        ends("07 00 00 00 00 00", GOOD);
        selects("2A 02 06 00", GOOD);
        assertThat(state(0)).isEqualTo("09 00 00 00");
        sets("volser-extension", "on");
        library.host.takeAttentions();
        assertThat(state(0)).isEqualTo("09 00 00 00");
        selects("2A 02 0F 00", GOOD);
        assertThat(state(0)).isEqualTo("0D 00 83 00");
    }

    @Test
    void onlyAChangeAtThePanelRestoresABitThatAHostHasCleared() {
        use(2, "mixed-media=on");
        selects("2A 02 00 00", GOOD);
        sets("mixed-media", "on");
        returns(MIXED_MEDIA, "07 00*3 AA 02 00 00");

        sets("mixed-media", "off");
        sets("mixed-media", "on");
        library.host.takeAttentions();
        returns(MIXED_MEDIA, "07 00*3 AA 02 01 00");
    }
}
