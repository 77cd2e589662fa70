package org.tapeloop.changer.ibm3582;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.CONFLICT;
import static org.tapeloop.changer.ibm3582.Bench.GOOD;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.local.LocalInitiator;

/** The service actions of table 72 and the types of table 73, and how they meet RESERVE and RELEASE. */
class PersistentReserveTest {
    private static final String READ_KEYS = "5E 00 0000000000 00FF 00";
    private static final String READ_RESERVATIONS = "5E 01 0000000000 00FF 00";

    private final Bench bench = new Bench();
    private final LocalInitiator one = bench.library.host;
    private final LocalInitiator two = bench.library.login(2);

    private static void out(LocalInitiator host, String actionAndType, int key, int actionKey, String outcome) {
        assertThat(TestLibrary.outcome(host.send(
                        "5F " + actionAndType + " 00000000 0018 00", "%016X %016X %016X".formatted(key, actionKey, 0))))
                .as(actionAndType)
                .isEqualTo(outcome);
    }

    @Test
    void type6AdmitsRegistrantsAndOnlyReserveAndReleaseLeaveTheGeneration() {
        out(one, "00 00", 0, 0xA, GOOD);
        out(one, "01 06", 0xA, 0, GOOD);
        bench.expect(READ_RESERVATIONS, "00000001 00000010 00*7 0A 00*5 06 0000");
        assertThat(two.send("01").outcome()).isEqualTo(CONFLICT);
        out(two, "06 00", 0x99, 0xB, GOOD);
        assertThat(two.send("01").outcome()).isEqualTo(GOOD);
        out(one, "02 03", 0xA, 0, "5/26/04");
        out(one, "02 06", 0xA, 0, GOOD);
        assertThat(two.takeAttentions()).containsExactly("6/2A/04");
        bench.expect(READ_KEYS, "00000002 00000010 00*7 0A 00*7 0B");
        out(one, "03 00", 0xA, 0, GOOD);
        assertThat(two.takeAttentions()).containsExactly("6/2A/03");
        bench.expect(READ_KEYS, "00000003 00000000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"04", "05"})
    void preemptingTakesTheReservationAndTheHoldersKey(String action) {
        out(one, "00 00", 0, 0xA, GOOD);
        out(two, "00 00", 0, 0xB, GOOD);
        out(two, "01 03", 0xB, 0, GOOD);
        out(one, action + "03", 0xA, 0xB, GOOD);
        assertThat(two.takeAttentions()).containsExactly("6/2A/05");
        bench.expect(READ_KEYS, "00000003 00000008 00*7 0A");
        bench.expect(READ_RESERVATIONS, "00000003 00000010 00*7 0A 00*5 03 0000");
    }

    @Test
    void onlyAnotherInitiatorsReservationConflictsAndReleaseIsNoError() {
        bench.answers("16", GOOD);
        out(two, "00 00", 0, 0xB, CONFLICT);
        out(one, "00 00", 0, 0xA, GOOD);
        bench.expect(READ_KEYS, "00000001 00000008 00*7 0A");
        bench.answers("17", GOOD);
        assertThat(two.send("16").outcome()).isEqualTo(GOOD);
        out(one, "01 03", 0xA, 0, CONFLICT);
        assertThat(two.send("17").outcome()).isEqualTo(GOOD);
        out(one, "01 03", 0xA, 0, GOOD);
        assertThat(two.send("16").outcome()).isEqualTo(CONFLICT);
        assertThat(two.send("17").outcome()).isEqualTo(GOOD);
        assertThat(two.send("01").outcome()).isEqualTo(CONFLICT);
    }
}
