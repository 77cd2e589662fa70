package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.CONFLICT;
import static org.tapeloop.changer.TestLibrary.bytes;
import static org.tapeloop.changer.TestLibrary.moveCdb;
import static org.tapeloop.changer.TestLibrary.outcome;

import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Reset;

/** Tables 3-4 and 3-5, and the RESERVE, RELEASE, PERSISTENT RESERVE and PREVENT commands. */
class ReservationTest {
    private final TestLibrary library = new TestLibrary();
    private LocalInitiator other = library.login(2);

    private static String out(
            LocalInitiator host, int action, int scopeAndType, int key, int actionKey, int address, int aptpl) {
        return outcome(host.send(
                "5F %02X %02X 00000000 0018 00".formatted(action, scopeAndType),
                "%016X %016X %08X %02X 000000".formatted(key, actionKey, address, aptpl)));
    }

    private static String reserve(LocalInitiator host, int id, String list) {
        return outcome(host.send(Cdb.parse("16 01 %02X %04X 00".formatted(id, bytes(list).length)), bytes(list)));
    }

    private String otherMoves(int from, int to) {
        return other.send(moveCdb(from, to, 0)).outcome();
    }

    /** After each CDB: C if it conflicts under a RESERVE, and under a persistent one for strangers and registrants. */
    @ParameterizedTest
    @CsvSource({
        "00, CC-",
        "01, CC-",
        "03, ---",
        "07, CC-",
        "E7, CC-",
        "12, ---",
        "15, CC-",
        "16, CCC",
        "17, -CC",
        "1A, CC-",
        "1D, CC-",
        "1E 00 00 00 00, ---",
        "1E 00 00 00 01, CC-",
        "2B, CC-",
        "3B, CC-",
        "4D, ---",
        "5E, C--",
        "5E 02, C--",
        "A0, C--",
        "A5, CC-",
        "B5, CC-",
        "B6, CC-",
        "B8, CC-",
        "B8 00 0000 0000 02, ---",
        "5F 06 00 00000000 0018, C--"
    })
    void conflictsAsTheTablesSay(String cdb, String expected) {
        Supplier<String> attempt =
                () -> other.send(Cdb.parse(cdb), new byte[24]).outcome().equals(CONFLICT) ? "C" : "-";
        library.send("16");
        String seen = attempt.get();
        assertThat(other.send("00").outcome()).isEqualTo(CONFLICT);
        library.send("17");
        out(library.host, 0, 0, 0, 1, 0, 0);
        out(library.host, 1, 0x06, 1, 0, 0, 0);
        seen += attempt.get();
        out(other, 0, 0, 0, 2, 0, 0);
        assertThat(seen + attempt.get()).isEqualTo(expected);
    }

    @Test
    void elementReservationsStopOnlyMotionThatTouchesThem() {
        assertThat(reserve(library.host, 7, "0000 0002 03E8  0000 0001 01F4")).isEqualTo("GOOD");
        assertThat(otherMoves(1001, 1100)).isEqualTo(CONFLICT);
        assertThat(otherMoves(1002, 500)).isEqualTo(CONFLICT);
        assertThat(other.send("2B 00 0000 03E8 00000000").outcome()).isEqualTo(CONFLICT);
        assertThat(other.send("16").outcome()).isEqualTo(CONFLICT);
        assertThat(reserve(other, 7, "0000 0001 03E9")).isEqualTo(CONFLICT);
        assertThat(other.send("B8 00 0000 FFFF 00 0000FF 00 00").outcome()).isEqualTo("GOOD");
        assertThat(otherMoves(1002, 501)).isEqualTo("GOOD");
        assertThat(library.move(1000, 500)).isEqualTo("GOOD");
        assertThat(outcome(other.send("17 01 07"))).isEqualTo("5/24/00 C0 00 02");
        assertThat(library.send("17 01 07")).isEqualTo("GOOD");
        assertThat(otherMoves(1001, 1100)).isEqualTo("GOOD");
    }

    @Test
    void aStrangerToAPersistentReservationHearsThatAServiceActionIsReserved() {
        out(library.host, 0, 0, 0, 1, 0, 0);
        out(library.host, 1, 0x03, 1, 0, 0, 0);
        assertThat(outcome(other.send("5E 02 0000000000 0008 00"))).isEqualTo("5/24/00 C0 00 01");
    }

    /** Page 3-14: whenever an initiator attempts to access an element that another has reserved. */
    @ParameterizedTest
    @CsvSource({"1000, 500, 2/30/03", "1000, 10, 5/3B/12", "1000, 501, 5/30/00"})
    void aConflictComesBeforeTheStateOfTheElements(int from, int to, String unreserved) {
        TestLibrary mixed = new TestLibrary("l700", 2, "drive-type=9840", "typed-drives=1");
        mixed.insert("CLN001CU", 10_001);
        mixed.cause("magazine-removed", 10);
        mixed.host.takeAttentions();
        mixed.move(1001, 500);
        mixed.drives.get(0).dirty = true;
        mixed.send(moveCdb(500, 1001, 0xC0));
        mixed.scheduler.settle();
        assertThat(mixed.move(from, to)).isEqualTo(unreserved);

        assertThat(reserve(mixed.login(2), 1, "0000 0001 %04X".formatted(to))).isEqualTo("GOOD");
        assertThat(mixed.move(from, to)).isEqualTo(CONFLICT);
    }

    @Test
    void aReservationIsSupersededOnlyByOneThatSucceeds() {
        reserve(library.host, 1, "0000 0001 03E8");
        reserve(other, 1, "0000 0001 03EA");
        assertThat(reserve(library.host, 1, "0000 0002 03E9")).isEqualTo(CONFLICT);
        assertThat(otherMoves(1000, 10)).isEqualTo(CONFLICT);
        reserve(library.host, 1, "0000 0001 03E9");
        assertThat(otherMoves(1000, 10)).isEqualTo("GOOD");
        other.send("17");
        assertThat(library.send("16")).isEqualTo("GOOD");
        assertThat(library.send("17 01 01")).startsWith("5/24/00");
    }

    @Test
    void aCountOfZeroRunsToTheLastElement() {
        reserve(library.host, 1, "0000 0000 01F5");
        assertThat(otherMoves(1677, 10)).isEqualTo(CONFLICT);
        assertThat(otherMoves(500, 10)).isEqualTo("5/3B/0E");
    }

    @ParameterizedTest
    @CsvSource({
        "00*0, GOOD",
        "00*5, 5/1A/00 C0 00 03",
        "00*102, 5/1A/00 C0 00 03",
        "0000 0001 03E8  0001 0001 000A, 5/26/00 80 00 06",
        "0000 0001 03E8  0000 0015 000A, 5/26/00 80 00 08",
        "0000 0001 03E8  0000 0001 0009, 5/26/00 80 00 0A"
    })
    void theseListsReserveNothing(String list, String outcome) {
        assertThat(reserve(library.host, 1, list)).isEqualTo(outcome);
        assertThat(other.send("16").outcome()).isEqualTo("GOOD");
    }

    @Test
    void holdsSixtyFourElementReservationsAndRegistrations() {
        for (int id = 0; id <= 64; id++) {
            assertThat(reserve(library.host, id, "0000 0001 %04X".formatted(1000 + id)))
                    .isEqualTo(id < 64 ? "GOOD" : "5/55/02");
        }
        library.reset(Reset.TARGET);
        for (int host = 0; host <= 64; host++) {
            assertThat(out(library.login(100 + host), 0, 0, 0, 1, 0, 0)).isEqualTo(host < 64 ? "GOOD" : "5/55/02");
        }
    }

    @Test
    void aPersistentElementReservationOutlastsResetAndRestartAndNewAddresses() {
        out(library.host, 0, 0, 0, 0xA1, 0, 1);
        out(other, 0, 0, 0, 0xB2, 0, 1);
        assertThat(out(library.host, 1, 0x23, 0xA1, 0, 500, 0)).isEqualTo("GOOD");
        assertThat(out(other, 1, 0x26, 0xB2, 0, 501, 0)).isEqualTo("GOOD");
        assertThat(out(other, 1, 0x03, 0xB2, 0, 0, 0)).isEqualTo(CONFLICT);
        assertThat(library.read("5E 00 0000000000 00FF 00")).isEqualTo(bytes("00000002 00000010 00*7 A1 00*7 B2"));
        library.reset(Reset.TARGET);
        library.restart();
        library.send("15 10 0000 18 00", "00000000 1D 12 0000 0001 03E8 02A6 000A 0014 0258 0002 0000");
        other = library.login(2);
        assertThat(library.read("5E 01 0000000000 00FF 00"))
                .isEqualTo(bytes("00000000 00000020 00*7 A1 00000258 00 23 0000 00*7 B2 00000259 00 26 0000"));
        assertThat(otherMoves(1000, 600)).isEqualTo(CONFLICT);
        assertThat(library.move(1000, 601)).isEqualTo("GOOD");
        assertThat(out(other, 4, 0x23, 0xB2, 0xA1, 600, 0)).isEqualTo("GOOD");
        assertThat(library.host.takeAttentions()).containsExactly("6/2A/05");
        assertThat(library.move(1001, 600)).isEqualTo(CONFLICT);
    }

    /** Table 6-79, and page 6-105: of Release, Clear, Preempt, and Preempt and Abort, only the last takes a CAP lock away. */
    @ParameterizedTest
    @CsvSource({"2, 6/2A/04, true", "3, 6/2A/03, true", "4, 6/2A/05, true", "5, 6/2A/05, false"})
    void aRegistrantHearsWhatAnotherHasTakenAway(int action, String attention, boolean locked) {
        out(library.host, 0, 0, 0, 1, 0, 0);
        out(other, 0, 0, 0, 2, 0, 0);
        out(library.host, 1, 0x06, 1, 0, 0, 0);
        other.send("1E 00 00 00 01 00");
        assertThat(out(library.host, action, 0x06, 1, 2, 0, 0)).isEqualTo("GOOD");
        assertThat(other.takeAttentions()).containsExactly(attention);
        assertThat(library.host.takeAttentions()).isEmpty();
        assertThat(library.core.isLocked(library.opening("cap a"))).isEqualTo(locked);
    }

    @Test
    void refusesWhatItsPersistentReservationsLack() {
        out(library.host, 0, 0, 0, 1, 0, 0);
        assertThat(out(library.host, 7, 0x03, 1, 0, 0, 0)).isEqualTo("5/24/00 C0 00 01");
        assertThat(out(library.host, 1, 0x01, 1, 0, 0, 0)).isEqualTo("5/24/00 C0 00 02");
        assertThat(out(library.host, 1, 0x13, 1, 0, 0, 0)).isEqualTo("5/24/00 C0 00 02");
        assertThat(out(library.host, 1, 0x23, 1, 0, 9, 0)).isEqualTo("5/26/00 80 00 10");
        assertThat(out(library.host, 0, 0, 1, 1, 0, 2)).isEqualTo("5/26/00 80 00 14");
        assertThat(library.send("5F 00 00 00000000 0017 00")).isEqualTo("5/1A/00 C0 00 07");
        out(library.host, 1, 0x03, 1, 0, 0, 0);
        assertThat(out(library.host, 2, 0x06, 1, 0, 0, 0)).isEqualTo("5/26/04");
    }

    @ParameterizedTest
    @CsvSource({"00,true", "40,false", "80,true", "C0,false"})
    void theControlByteLeavesCapsOutOfAPrevent(String control, boolean locked) {
        assertThat(library.send("1E 00 00 00 01" + control)).isEqualTo("GOOD");
        other.send("1E 00 00 00 00 00");
        assertThat(library.core.isLocked(library.opening("cap a"))).isEqualTo(locked);
        assertThat(library.move(1000, 10)).isEqualTo("GOOD");
        library.reset(Reset.LINK);
        assertThat(library.core.isLocked(library.opening("cap a"))).isFalse();
    }
}
