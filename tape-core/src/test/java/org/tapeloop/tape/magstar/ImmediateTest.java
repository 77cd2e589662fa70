package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.Rig;

/** Status that goes before the work is done. Each job of the worker takes a second. */
class ImmediateTest extends MagstarCase {
    @BeforeEach
    void slowDown() {
        rig.load(false).record("a", "b");
        rig.jobTime = Duration.ofSeconds(1);
    }

    @ParameterizedTest
    @CsvSource({
        "01 01 00 00 00 00, GOOD",
        "1B 01 00 00 01 00, GOOD",
        "1B 01 00 00 00 00, 2/3A/00",
        "2B 01 00 00000001 00 00 00, GOOD",
        "19 03 00 00 00 00, GOOD"
    })
    void aHostPollsUntilTheOperationIsOver(String cdb, String afterwards) {
        rig.good(cdb);
        assertField(sense(), 0, "70 00 02 00000000 58 00000000 0407");
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo("2/04/07");
        rig.good("12 00 00 00 FF 00");
        LocalTask queued = rig.host.start("05 00 00 00 00 00");
        rig.scheduler.advance(Duration.ofMillis(500));
        assertThat(queued.hasEnded()).isFalse();
        rig.scheduler.advance(Duration.ofSeconds(5));
        assertThat(queued.outcome()).isEqualTo(GOOD);
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo(afterwards);
        rig.assertData("4D 00 79 00 00 0007 000A 00", "39 00 0018 0007 60 02 0000");
    }

    @Test
    void aLoadKeepsItsAttentionUntilItIsOver() {
        rig.good(Rig.UNLOAD);
        rig.drive.unit().pace(() -> rig.drive.isEjected() ? Duration.ZERO : Duration.ofSeconds(8));
        rig.good("1B 01 00 00 01 00");
        rig.scheduler.advance(Duration.ofSeconds(8));
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo("2/04/07");
        assertThat(List.of(send(Rig.WRITE_FILEMARK), send(Rig.TEST_UNIT_READY))).containsExactly("6/28/00", GOOD);
    }

    @Test
    void whatFailsLaterIsADeferredErrorForTheSender() {
        LocalInitiator other = rig.attach(2);
        rig.good("2B 01 00 00000009 00 00 00");
        assertThat(other.send("11 00 000000 00").outcome()).isEqualTo(GOOD);
        assertThat(Rig.sense(rig.send(Rig.REWIND))).isEqualTo("F1 08 00000000 0005");
        assertThat(rig.position()).isEqualTo(2);
    }

    @Test
    void twoSendersEachHearOfTheSameError() {
        String beyondTheData = "2B 01 00 00000009 00 00 00";
        LocalInitiator other = rig.attach(2);
        rig.good(beyondTheData);
        assertThat(other.send(beyondTheData).outcome()).isEqualTo(GOOD);
        assertThat(List.of(Rig.sense(rig.send(Rig.REWIND)), Rig.sense(other.send(Rig.REWIND))))
                .containsOnly("F1 08 00000000 0005");
    }

    @ParameterizedTest
    @CsvSource({"01 01 00 00 00 00, 3/0C/00", "19 03 00 00 00 00, GOOD"})
    void onlyEraseAnswersBeforeTheBufferIsWritten(String cdb, String outcome) {
        rig.disk.setFailing(SimulatedDisk.Operation.WRITE);
        assertThat(send(cdb)).isEqualTo(outcome);
        rig.scheduler.advance(Duration.ofSeconds(5));
        rig.disk.setFailing();
        assertThat(send(Rig.REWIND)).isEqualTo(outcome.equals(GOOD) ? "3/0C/00" : GOOD);
        rig.good(Rig.REWIND);
    }

    @Test
    void aRefusalComesAtOnce() {
        rig.good("1E 00 00 00 01 00");
        assertThat(send("1B 01 00 00 00 00")).startsWith("5/53/02");
        assertThat(send("2B 03 00 00000000 00 01 00")).isEqualTo("5/24/00 C0 00 08");
        rig.good(Rig.TEST_UNIT_READY);
    }

    @Test
    void scalingIsAFormatInProgress() {
        rig.good(Rig.REWIND);
        byte[] list = rig.send("1A 08 23 00 FF 00").data();
        list[0] = 0;
        list[4 + 11] = 1;
        LocalTask select = rig.host.start(Cdb.parse("15 10 00 00 28 00"), list);
        rig.scheduler.advance(Duration.ofMillis(500));
        assertThat(send(Rig.TEST_UNIT_READY)).isEqualTo("2/04/04");
        rig.scheduler.advance(Duration.ofSeconds(5));
        assertThat(List.of(select.outcome(), send(Rig.TEST_UNIT_READY))).containsOnly(GOOD);
    }

    /** Note 4 of table 4. */
    @ParameterizedTest
    @CsvSource({
        "1B 00 00 00 01 00, true",
        "1B 01 00 00 01 00, true",
        "1B 00 00 00 01 00, false",
        "1B 01 00 00 01 00, false"
    })
    void aLoadFollowsTheLibrarysLoadOrUnload(String cdb, boolean loading) {
        if (loading) {
            rig.good("1B 01 00 00 00 00");
            rig.scheduler.advance(Duration.ofMinutes(1));
            rig.drive.takeOut();
        }
        CompletableFuture<Void> librarys = loading ? rig.drive.load(Rig.LABEL, false) : rig.drive.unload();
        LocalTask load = rig.host.start(cdb);
        rig.scheduler.advance(Duration.ofMillis(500));
        assertThat(librarys).isNotDone();
        rig.scheduler.advance(Duration.ofMinutes(1));
        assertThat(librarys).isCompleted();
        assertThat(load.outcome()).isEqualTo(GOOD);
        assertThat(rig.host.takeAttentions()).containsExactly("6/28/00");
        rig.good(Rig.TEST_UNIT_READY);
    }
}
