package org.tapeloop.changer.scalar;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.unit.SavedState;

/** Reservations, diagnostics and buffers. */
class ScalarServiceTest extends ScalarFixture {
    private static final String RESULTS = "1C 00 00 00FF 00";
    private static final String TEST = "1D 10 00 0006 00";
    private static final String SELF_TEST = "1D 14 00 0000 00";
    private static final String RESERVE = "16 00 00 0000 00";

    private final LocalInitiator other = library.login(2);

    @Test
    void aReservationLetsFiveCommandsPass() {
        assertThat(other.send(RESERVE).outcome()).isEqualTo(GOOD);
        for (String cdb : List.of("00", "03", "12", "17", ALLOW)) {
            ends(cdb, GOOD);
        }
        for (String cdb : List.of(
                "01", "07", "15", "16", "1A", "1C", "1D", PREVENT, "2B", "3B", "3C", "4D", "A5", "B5", "B6", "B8",
                "E7")) {
            ends(cdb, TestLibrary.CONFLICT);
        }
        library.reset(Reset.TARGET);
        library.host.takeAttentions();
        ends(RESERVE, GOOD);
    }

    @Test
    void anEmptyListSupersedesWhatItsIdentificationHolds() {
        other.send("16 01 07 0006 00", "0000 0001 0009");
        other.send("16 01 08 0006 00", "0000 0001 000A");
        moves(0, 9, TestLibrary.CONFLICT);
        assertThat(other.send("16 01 07 0000 00").outcome()).isEqualTo(GOOD);
        moves(0, 10, TestLibrary.CONFLICT);
        moves(0, 9, GOOD);
    }

    /** Pages 15-4 and 18-4: without Element, RELEASE ignores the identification, and RESERVE the list length. */
    @Test
    void withoutElementTheOtherFieldsAreIgnored() {
        other.send("16 01 07 0006 00", "0000 0001 0009");
        moves(0, 9, TestLibrary.CONFLICT);
        assertThat(other.send("17 00 03 00 00 00").outcome()).isEqualTo(GOOD);
        moves(0, 9, GOOD);
        ends("16 00 07 0005 00", GOOD);
    }

    @Test
    void elementsAreReservedUnderAnIdentification() {
        other.send("16 01 07 0006 00", "0000 0002 0313"); // the last cell, and the station's first
        moves(0, 788, TestLibrary.CONFLICT);
        moves(0, 789, GOOD);
        ends(RESERVE, TestLibrary.CONFLICT);
        other.send("16 01 07 0006 00", "0000 0000 0320"); // in its place: the drives and the accessor
        ends("16 01 01 0006 00", "0000 0001 0314", GOOD);
        moves(1, 9, TestLibrary.CONFLICT);
        assertThat(other.send("17 01 08 00 00 00").outcome()).isEqualTo(GOOD);
        moves(1, 9, TestLibrary.CONFLICT);
        other.send("17 01 07 00 00 00");
        moves(1, 9, GOOD);
    }

    @ParameterizedTest
    @CsvSource({
        "0100 0001 0009, 5/26/00 80 00 06",
        "0001 0001 0009, 5/26/00 80 00 07",
        "0000 0001 0322, 5/26/02 80 00 0A",
        "0000 0004 0320, 5/26/02 80 00 0A",
        "0000 0001 0001, 5/26/02 80 00 0A"
    })
    void aBadSecondDescriptor(String descriptor, String sense) {
        ends("16 01 01 000C 00", "0000 0002 0000 " + descriptor, sense);
    }

    @Test
    void thePageListAndTheSelfTest() {
        returns(RESULTS, "");
        ends("1D 10 00 0004 00", "00*4", GOOD);
        returns(RESULTS, "00 00 000A 00 81 82 83 85 86 88 89 8A 8B");
        ends(SELF_TEST, GOOD);
        returns(RESULTS, "");
        ends("1D 10 00 0004 00", "00*4", GOOD);
        ends("1D 10 00 0000 00", GOOD);
        returns(RESULTS, "");
        ends("1D 10 00 0004 00", "81 00*3", "5/26/00 80 00 00");
        ends("1D 10 00 0004 00", "81 00 0002", "5/26/00 80 00 00");
    }

    @ParameterizedTest
    @CsvSource({"81, 01", "82, FF", "83, 02", "85, 03", "86, 04", "87, 05", "88, 06", "89, 01", "8A, 01", "8B, 01"})
    void eachTestReportsItsCounts(String page, String count) {
        ends(TEST, page + " 00 0002 00 " + count, GOOD);
        returns(RESULTS, page + " 00 0002 " + count + count);
    }

    @ParameterizedTest
    @CsvSource({
        "84 00 0002 00 01, 5/26/00 80 00 00",
        "81 01 0002 00 01, 5/26/00 80 00 01",
        "81 00 0003 00 01, 5/26/00 80 00 02",
        "83 00 0002 01 01, 5/26/02 80 00 04",
        "81 00 0002 00 02, 5/26/02 80 00 05",
        "83 00 0002 00 00, 5/26/02 80 00 05",
        "82 00 0002 09 01, 5/3B/0E"
    })
    void aBadTestIsRefused(String list, String sense) {
        ends(TEST, list, sense);
    }

    @Test
    void theGetPutTestCountsItsPuts() {
        ends(TEST, "82 00 0002 01 07", GOOD);
        returns("4D 00 73 0000 0001 0010 00", "33 00 2598 0001 40 08 00000007 0000 0000");
    }

    @Test
    void preventStopsTheTestsThatTurnALock() {
        other.send(PREVENT);
        ends(SELF_TEST, "5/53/02");
        ends(TEST, "87 00 0002 00 01", "5/53/02");
        ends(TEST, "88 00 0002 00 01", "5/53/02");
    }

    @Test
    void theBuffers() {
        returns("3C 03 02 000000 000004 00", "00 001000");
        returns("3C 03 06 000000 000004 00", "00*4");
        ends("3B 02 02 000FFE 000002 00", "'ab'", GOOD);
        returns("3C 02 02 000FFD 000010 00", "00 'ab'");
        returns("3C 02 00 000000 000008 00", "00*8");
        ends(TEST, "8B 00 0002 00 01", GOOD);
        returns("3C 02 00 000000 000008 00", "'Power on'");
    }

    /** Page 12-5: the data ends at the allocation length or at the end of the buffer, whose size the descriptor gives. */
    @ParameterizedTest
    @CsvSource({"00, 002800, 0027FD", "01, 400000, 3FFFFD", "02, 001000, 000FFD"})
    void aBufferReadsToTheEndThatItsDescriptorGives(String id, String size, String nearEnd) {
        returns("3C 03 %s 000000 000004 00".formatted(id), "00 " + size);
        returns("3C 02 %s 000000 000010 00".formatted(id), "00*16");
        returns("3C 02 %s %s 000010 00".formatted(id, nearEnd), "00*3");
        returns("3C 02 %s %s 000010 00".formatted(id, size), "");
    }

    @Test
    void aRefusedSectionLeavesTheImageIncomplete() {
        ends("3B 05 01 000000 000020 00", "00*32", GOOD);
        ends("3B 05 01 000040 000020 00", "00*32", "5/24/00 C0 00 03");
        library.scheduler.advance(Duration.ofMinutes(1));
        assertThat(other.takeAttentions()).isEmpty();
    }

    @Test
    void aResetBeforeThePauseHasEndedTheImageDropsIt() {
        ends("3B 05 01 000000 000002 00", "01 02", GOOD);
        library.reset(Reset.TARGET);
        library.scheduler.advance(Duration.ofMinutes(1));
        assertThat(library.host.takeAttentions()).containsExactly("6/29/00");
        returns("3C 02 01 000000 000002 00", "00 00");
    }

    @Test
    void theGetPutTestLeavesAnImportedCartridgeImported() {
        selects("1D 12 0350 0001 0400 0314 0000 000C 0320 0002 0000", GOOD);
        library.insert("NEW001D", 0);
        library.host.takeAttentions();
        ends(TEST, "82 00 0002 00 01", GOOD);
        returns("B8 03 0000 0001 00 0000FF 00 00", "0000 0001 00 000018 03 00 0010 00 000010 0000 3B 00*13");
    }

    @Test
    void theMicrocodeIsKeptAndHasItsChecksum() {
        ends("3B 05 01 000000 000004 00", "FF FF 01 02", GOOD);
        ends("3B 05 01 000004 000001 00", "03", GOOD);
        library.restart();
        returns("3C 02 01 000001 000010 00", "FF 01 02 03 00*12");
        assertThat(library.read("12 01 C0 00 FF 00")).endsWith(TestLibrary.bytes("'Checksum=0204h'"));
    }

    @Test
    void microcodeEndsInARestartThatOthersHearOf() {
        ends("3B 05 01 000000 000020 00", "00*32", GOOD);
        ends("3B 05 01 000020 000010 00", "00*16", GOOD);
        assertThat(other.takeAttentions()).containsExactly("6/29/00", "6/3F/01");
        assertThat(library.host.takeAttentions()).containsExactly("6/29/00");
    }

    @Test
    void aGetPutTestThatIsRefusedLeavesTheLastResult() {
        selects("1D 12 0350 0001 0001 0314 0400 000C 0320 0002 0000", GOOD);
        other.takeAttentions();
        other.send("16 01 07 0006 00", "0000 0001 0001");
        ends(TEST, "83 00 0002 00 05", GOOD);
        ends(TEST, "82 00 0002 00 01", "5/26/02 80 00 04");
        ends(TEST, "82 00 0002 01 01", TestLibrary.CONFLICT);
        returns(RESULTS, "83 00 0002 05 05");
    }

    @Test
    void theGetPutTestNeedsTheAccessor() {
        other.send("16 01 07 0006 00", "0000 0001 0350");
        ends(TEST, "82 00 0002 01 01", TestLibrary.CONFLICT);
    }

    @Test
    void theLastSectionFailsIfTheImageCannotBeStored() {
        SavedState full = new SavedState() {
            @Override
            public Optional<byte[]> load(String key) {
                return Optional.empty();
            }

            @Override
            public void store(String key, byte[] value, Runnable onStored, Consumer<Exception> onFailure) {
                library.scheduler.execute(() -> onFailure.accept(new IOException("no space")));
            }
        };
        LocalInitiator host = login(portWith(full, library.core.setup().calendar()), 1);
        assertThat(host.send("3B 05 01 000000 000002 00", "0102").outcome()).isEqualTo(GOOD);
        assertThat(host.send("3B 05 01 000002 000001 00", "03").outcome()).isEqualTo("4/44/00");
        assertThat(host.takeAttentions()).isEmpty();
        assertThat(host.send("3C 02 01 000000 000002 00").dataHex()).isEqualTo("00 00");
    }
}
