package org.tapeloop.changer.l700;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.changer.TestLibrary.outcome;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.changer.TestLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.Cdb;

/** SEND DIAGNOSTIC and WRITE BUFFER. */
class MaintenanceTest {
    private final TestLibrary library = new TestLibrary();
    private final LocalInitiator other = library.login(2);

    private static String piece(LocalInitiator host, int mode, int length) {
        return outcome(host.send(Cdb.parse("3B %02X 00 000000 %06X 00".formatted(mode, length)), new byte[length]));
    }

    @ParameterizedTest
    @CsvSource({"1D 04 00 0000 00,''", "1D 14 00 0000 00,''", "1D 10 00 0008 00,90 00 0004 00000000"})
    void aDiagnosticTellsTheOthers(String cdb, String list) {
        assertThat(library.send(cdb, list)).isEqualTo("GOOD");
        assertThat(library.host.takeAttentions()).isEmpty();
        assertThat(other.takeAttentions()).containsExactly("6/28/00");
    }

    @Test
    void theSelfTestFailsIfTheStoreDisagreesOrCannotBeRead() {
        library.store.failing = true;
        assertThat(library.send("1D 04")).isEqualTo("4/40/01");
        library.store.failing = false;
        library.store.rows.set(0, TestLibrary.at("TL0001L4", Element.cell(50)));
        assertThat(library.send("1D 04")).isEqualTo("4/40/01");
    }

    @ParameterizedTest
    @CsvSource({
        "1D 00 00 0008 00, 90 00 0004 00000000, 5/24/00 C0 00 01",
        "1D 14 00 0008 00, 90 00 0004 00000000, 5/1A/00 C0 00 03",
        "1D 10 00 0000 00, '', 5/1A/00 C0 00 03",
        "1D 10 00 0008 00, 80 00 0004 00000000, 5/26/00 80 00 00",
        "1D 10 00 0008 00, 90 00 0005 00000000, 5/26/00 80 00 02",
        "1D 10 00 0008 00, 90 00 0004 00000001, 5/26/00 80 00 04",
        "3B 02 00 000000 000020 00, '', 5/24/00 C0 00 01",
        "3B 04 01 000000 000020 00, '', 5/24/00 C0 00 02",
        "3B 04 00 000002 000020 00, '', 5/24/00 C0 00 03",
        "3B 05 00 000002 000020 00, '', 5/24/00 C0 00 03",
        "3B 06 00 000002 000021 00, '', 5/24/00 C0 00 06",
        "3B 06 00 000000 00001E 00, '', 5/24/00 C0 00 06",
        "3B 07 00 000000 000000 00, '', 5/24/00 C0 00 06"
    })
    void refuses(String cdb, String list, String outcome) {
        assertThat(library.send(cdb, list)).isEqualTo(outcome);
        assertThat(other.takeAttentions()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"5:32", "7:32", "6:32 6:2 7:0", "6:64 7:10", "4:64 4:64 4:2"})
    void theLastPieceRestartsTheLibrary(String pieces) {
        library.send("16");
        for (String each : pieces.split(" ", -1)) {
            assertThat(piece(library.host, each.charAt(0) - '0', Integer.parseInt(each.substring(2))))
                    .isEqualTo("GOOD");
        }
        assertThat(library.host.takeAttentions()).containsExactly("6/29/01");
        assertThat(other.takeAttentions()).containsExactly("6/29/01", "6/3F/01");
        assertThat(other.send("00").outcome()).isEqualTo("GOOD");
    }

    @Test
    void aDownloadOutlastsRefusedCdbsAndItsRestartKeepsPersistentKeys() {
        library.send("5F 00 00 00000000 0018 00", "00".repeat(15) + "A1" + "00".repeat(8));
        piece(library.host, 6, 32);
        assertThat(piece(library.host, 4, 2)).isEqualTo("5/24/00 C0 00 06");
        assertThat(piece(other, 6, 2)).isEqualTo("5/24/00 C0 00 06");
        assertThat(piece(library.host, 7, 0)).isEqualTo("GOOD");
        assertThat(library.host.takeAttentions()).containsExactly("6/29/01");
        assertThat(library.read("5E 00 0000000000 0010 00")).isEqualTo(TestLibrary.bytes("00000001 00000008 00*7 A1"));
    }

    @Test
    void aPauseEndsADownloadOfEqualPieces() {
        piece(library.host, 4, 64);
        library.scheduler.advance(Duration.ofSeconds(4));
        assertThat(piece(library.host, 4, 64)).isEqualTo("GOOD");
        library.scheduler.advance(Duration.ofSeconds(4));
        assertThat(other.takeAttentions()).isEmpty();
        library.scheduler.advance(Duration.ofSeconds(1));
        assertThat(other.takeAttentions()).containsExactly("6/29/01", "6/3F/01");
    }

    @Test
    void onlyTheSendersRefusedPieceLeavesTheImageIncomplete() {
        piece(library.host, 4, 64);
        assertThat(library.send("3B 04 00 000000 000041 00")).isEqualTo("5/24/00 C0 00 06");
        library.scheduler.advance(Duration.ofMinutes(1));
        assertThat(piece(library.host, 4, 64)).isEqualTo("GOOD");
        assertThat(library.send("3B 04 01 000000 000040 00")).isEqualTo("5/24/00 C0 00 02");
        library.scheduler.advance(Duration.ofMinutes(1));
        assertThat(other.takeAttentions()).isEmpty();

        assertThat(piece(library.host, 4, 64)).isEqualTo("GOOD");
        assertThat(piece(other, 4, 65)).isEqualTo("5/24/00 C0 00 06");
        assertThat(library.send("B8 02 0001 0001 00 0000FF 00 00")).isEqualTo("5/21/01");
        library.scheduler.advance(Duration.ofSeconds(5));
        assertThat(other.takeAttentions()).containsExactly("6/29/01", "6/3F/01");
    }

    @ParameterizedTest
    @ValueSource(strings = {"bad-microcode-header", "bad-microcode-crc"})
    void anotherInitiatorsBadImageEndsTheDownloadUnderWay(String condition) {
        assertThat(piece(library.host, 4, 64)).isEqualTo("GOOD");
        library.cause(condition);
        assertThat(piece(other, 5, 32)).isEqualTo("5/24/00 C0 00 06");
        library.scheduler.advance(Duration.ofMinutes(1));
        assertThat(other.takeAttentions()).isEmpty();
    }

    @Test
    void anotherInitiatorOrModeBeginsAgain() {
        piece(library.host, 6, 32);
        assertThat(piece(library.host, 6, 0)).isEqualTo("5/24/00 C0 00 06");
        assertThat(piece(library.host, 4, 2)).isEqualTo("5/24/00 C0 00 06");
        assertThat(piece(other, 6, 32)).isEqualTo("GOOD");
        assertThat(piece(library.host, 7, 0)).isEqualTo("5/24/00 C0 00 06");
    }
}
