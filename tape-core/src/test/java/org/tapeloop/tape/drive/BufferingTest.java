package org.tapeloop.tape.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.tape.drive.Rig.sense;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Scope;
import org.tapeloop.tape.disk.SimulatedDisk.Operation;

class BufferingTest {
    private static final String DEFERRED_WRITE_ERROR = "71 03 00000000 0C00";
    private static final String WRITE_ERROR = "70 03 00000000 0C00";
    private static final Duration IDLE = Duration.ofSeconds(1);

    @AutoClose
    private final Rig rig = Rig.loaded();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10 00 00 00 00 00",
                Rig.REWIND,
                "01 01 00 00 00 00",
                "2B 00 00 00 00 00 01 00 00 00",
                "11 01 FF FF FF 00",
                "11 00 00 00 00 00",
                "19 00 00 00 00 00",
                Rig.UNLOAD,
                Rig.LOAD
            })
    void everythingIsDurableBeforeTheStatusOf(String cdb) {
        rig.record("a", "b").good("10 01 00 00 01 00");
        rig.good(cdb);
        assertThat(rig.afterPowerCut().readAll()).containsExactly("a", "b", "|");
    }

    @Test
    void unbufferedWritesAreDurableBeforeTheirStatus() {
        rig.host.send("15 10 00 00 04 00", "00 00 00 00");
        assertThat(rig.send("10 01 00 00 01 00").outcome()).isEqualTo("5/24/00");
        assertThat(rig.record("a").afterPowerCut().readAll()).containsExactly("a");
    }

    @Test
    void writesNeedNoWorkerUntilTheyAreIdleOrMany() {
        int before = rig.jobs;
        for (int i = 0; i < 5; i++) {
            rig.record("a");
            rig.scheduler.advance(IDLE.minusMillis(1));
        }
        assertThat(rig.jobs).isEqualTo(before);
        rig.scheduler.advance(Duration.ofMillis(1));
        assertThat(rig.afterPowerCut().readAll()).hasSize(5);
    }

    @Test
    void theHostChoosesTheWriteDelay() {
        String page = "00 00 10 00 10 0E 00 00 00 00 %s 40 00 10 000000 00 00";
        rig.record("a").host.send("15 10 00 00 14 00", page.formatted("0000"));
        int before = rig.jobs;
        rig.scheduler.advance(Duration.ofHours(1));
        assertThat(rig.jobs).isEqualTo(before);
        rig.host.send("15 10 00 00 14 00", page.formatted("0001"));
        rig.scheduler.settle();
        assertThat(rig.afterPowerCut().readAll()).containsExactly("a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"10 00 00 00 00 00", Rig.REWIND, Rig.UNLOAD})
    void dataThatTheWriteDelayHasSyncedIsNotAcknowledgedOnceItsFileIsGone(String flush) throws IOException {
        rig.record("a").scheduler.advance(Duration.ofHours(1));
        rig.disk.delete(Rig.LABEL + "/0.records");
        assertThat(rig.send(flush).outcome()).isEqualTo("3/0C/00");
        rig.good(Rig.UNLOAD);
    }

    @Test
    void writeFilemarksWithNothingToWriteStillChecksTheFiles() throws IOException {
        rig.record("a").good(Rig.WRITE_FILEMARK, "10 00 00 00 00 00");
        rig.disk.delete(Rig.LABEL);
        assertThat(rig.send("10 00 00 00 00 00").outcome()).isEqualTo("3/0C/00");
        rig.good(Rig.REWIND);
        assertThat(rig.readAll()).startsWith("a");
    }

    @Test
    void aFullBufferDelaysTheStatus() {
        rig.jobTime = Duration.ofMillis(10);
        byte[] block = new byte[256 << 10];
        for (int i = 0; i < 23; i++) {
            rig.write(block);
        }
        assertThat(rig.scheduler.nanoTime()).isZero();
        assertThat(rig.write(block).outcome()).isEqualTo("GOOD");
        assertThat(rig.scheduler.nanoTime()).isEqualTo(rig.jobTime.toNanos());
    }

    @Test
    void readAheadIsBoundedAndAnswersAtOnce() {
        for (int i = 0; i < 60; i++) {
            rig.write(new byte[256 << 10]);
        }
        rig.good(Rig.REWIND);
        rig.read(0, 256 << 10);
        for (int i = 1; i < 60; i++) {
            rig.scheduler.settle();
            assertThat(rig.allocator.metric().usedDirectMemory()).isLessThan(5 << 20);
            assertThat(rig.host.start("08 00 04 00 00 00").outcome()).isEqualTo("GOOD");
        }
    }

    @Test
    void aFailedBufferedWriteIsDeferredAndNothingIsWrittenOverTheHole() {
        loseABlockWhileIdle();
        assertThat(rig.position()).isEqualTo(2);
        assertThat(sense(rig.write(Rig.ascii("next")))).isEqualTo(DEFERRED_WRITE_ERROR);
        assertThat(sense(rig.write(Rig.ascii("next")))).isEqualTo(WRITE_ERROR);
        assertThat(sense(rig.send(Rig.WRITE_FILEMARK))).isEqualTo(WRITE_ERROR);
        rig.good("11 00 00 00 00 00");
        assertThat(sense(rig.send("10 00 00 00 00 00"))).isEqualTo(WRITE_ERROR);

        rig.good("11 03 00 00 00 00");
        rig.record("again", "|").good(Rig.REWIND);
        assertThat(rig.readAll()).containsExactly("safe", "|", "again", "|");
        assertThat(rig.drive.counters().get(DriveCounter.WRITE_ERRORS)).isEqualTo(1);
    }

    @Test
    void theErrorOutlivesLogoutResetAndAnotherHost() {
        LocalInitiator other = rig.attach(2);
        loseABlockWhileIdle();
        rig.port.detach(rig.host.initiator());
        rig.port.clear(ClearingCause.POWER_ON, Scope.EVERYTHING);
        rig.port.reset(Reset.TARGET, null);
        assertThat(other.send(Rig.REWIND).outcome()).isEqualTo("6/29/03");
        assertThat(sense(other.send(Rig.REWIND))).isEqualTo(DEFERRED_WRITE_ERROR);
        assertThat(other.send(Rig.REWIND).outcome()).isEqualTo("GOOD");

        rig.port.attach(rig.host.initiator());
        assertThat(rig.send(Rig.WRITE_FILEMARK).outcome()).startsWith("6/29");
        assertThat(sense(rig.send(Rig.WRITE_FILEMARK))).isEqualTo(DEFERRED_WRITE_ERROR);
    }

    @Test
    void anAbortedCommandDoesNotSwallowTheError() {
        rig.record("lost").disk.setFailing(Operation.SYNC);
        rig.host.start(Rig.REWIND).abort();
        rig.scheduler.settle();
        rig.disk.setFailing();
        assertThat(sense(rig.send(Rig.REWIND))).isEqualTo(DEFERRED_WRITE_ERROR);
    }

    @Test
    void aFailureDuringACommandIsDeferredOnlyIfEarlierDataIsLost() {
        rig.record("safe", "|").disk.setFailing(Operation.SYNC);
        assertThat(sense(rig.send(Rig.WRITE_FILEMARK))).isEqualTo(WRITE_ERROR);
        rig.good("11 03 00 00 00 00");
        assertThat(sense(rig.record("lost").send(Rig.WRITE_FILEMARK))).isEqualTo(DEFERRED_WRITE_ERROR);
        rig.good(Rig.REWIND);
        assertThat(rig.readAll()).containsExactly("safe", "|");
    }

    @Test
    void aResetKeepsThePositionAndTheData() {
        rig.record("a", "b").setBlockLength(512);
        rig.port.clear(ClearingCause.POWER_ON, Scope.EVERYTHING);
        rig.port.reset(Reset.LOGICAL_UNIT, Lun.ZERO);
        assertThat(rig.host.takeAttentions()).containsExactly("6/29/03");
        assertThat(rig.position()).isEqualTo(2);
        assertThat(rig.send("1A 00 00 00 0C 00").dataHex()).endsWith("00 00 00");
        rig.scheduler.settle();
        assertThat(rig.afterPowerCut().readAll()).containsExactly("a", "b");
    }

    @Test
    void aDamagedBlockIsAMediumErrorAndTheNextReadGoesOn() throws IOException {
        rig.record("a", "b", "c").good(Rig.REWIND);
        rig.disk.open(Rig.LABEL + "/0.records").write(49 + 48, ByteBuffer.wrap(Rig.ascii("!")));
        rig.setBlockLength(1);
        LocalTask read = rig.read(1, 3);
        assertThat(sense(read) + " " + Rig.text(read)).isEqualTo("F0 03 00000002 1100 a");
        assertThat(rig.readAll()).containsExactly("c");
    }

    @Test
    void aDiskThatFailsAndRecoversLeavesTheTapeWhereItWas() {
        rig.record("a", "b", "c").good(Rig.REWIND);
        rig.disk.setFailing(Operation.READ, Operation.WRITE);
        assertThat(rig.read(0, 1).outcome()).isEqualTo("3/11/00");
        assertThat(rig.space(0, 1).outcome()).isEqualTo("3/14/00");
        assertThat(rig.send("19 01 00 00 00 00").outcome()).isEqualTo("3/51/00");
        rig.disk.setFailing();
        assertThat(rig.readAll()).containsExactly("a", "b", "c");
    }

    private void loseABlockWhileIdle() {
        rig.record("safe", "|").disk.setCapacity(rig.disk.usedBytes());
        rig.record("lost").scheduler.advance(IDLE);
        rig.disk.setCapacity(Long.MAX_VALUE);
    }
}
