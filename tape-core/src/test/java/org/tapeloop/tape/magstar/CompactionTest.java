package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.tape.disk.SimulatedDisk;
import org.tapeloop.tape.drive.Rig;

/** What hosts hear of blocks that shrink while they are in the buffer. */
class CompactionTest extends MagstarCase {
    /** The outcomes other than GOOD of so many writes of 256 KiB of zeros. */
    private List<String> writeZeros(int blocks) {
        byte[] block = new byte[0x40000];
        return IntStream.range(0, blocks)
                .mapToObj(number -> {
                    rig.scheduler.advance(Duration.ofMillis(1)); // for the worker
                    return rig.write(block).outcome();
                })
                .filter(outcome -> !outcome.equals(GOOD))
                .toList();
    }

    @Test
    void readPositionCountsBytesBeforeCompaction() {
        rig.load(false);
        assertThat(writeZeros(5)).isEmpty();
        rig.assertData(Rig.SHORT_POSITION, "00 00 0000 00000005 00000000 00 000005 00140000");
        rig.good("10 00 000000 00");
        rig.record("a").assertData(Rig.SHORT_POSITION, "00 00 0000 00000006 00000005 00 000001 00000001");
    }

    @Test
    void senseDataCountBytesBeforeCompaction() {
        rig.load(false);
        assertThat(writeZeros(5)).isEmpty();
        cause("write-error");
        assertThat(Rig.sense(rig.write(new byte[1]))).isEqualTo("F0 03 00140000 0C00");
    }

    /** The warning is due after 457,280 bytes, which every second block reaches until it is compressed. */
    @Test
    void theWarningOfPage25ComesOnceForEachApproach() {
        assertThat(rig.load(false).select("25 1E 00 07 0000 001F" + zeros(24))).isEqualTo(GOOD);
        assertThat(writeZeros(12)).containsExactly("6/00/02");
        rig.good(Rig.REWIND);
        assertThat(writeZeros(12)).containsExactly("6/00/02");
    }

    /** Page 10h with CAP, diagnostics 0161 and 0170, and a load that reports an error once it has rewound. */
    @ParameterizedTest
    @CsvSource({
        "15 10 00 00 14 00, 00 00 10 00 10 0E 40 00 00 00 0014 C0 00 18 000000 01 00, GOOD",
        "1D 11 00 0008 00, 80 00 0004 0161 01 00, GOOD",
        "1D 11 00 0008 00, 80 00 0004 0170 01 00, GOOD",
        "1B 00 00 00 01 00, '', 4/44/00"
    })
    void everyWayBackToTheBeginningStartsANewApproach(String cdb, String list, String outcome) {
        putInLibrary();
        assertThat(rig.load(false).select("25 1E 00 07 0000 001F" + zeros(24))).isEqualTo(GOOD);
        cause("cleaning-overdue");
        assertThat(writeZeros(12)).containsExactly("6/00/02");
        assertThat(display(0x00, "ready", "")).isEqualTo("READY");
        assertThat(send(cdb, list)).isEqualTo(outcome);
        String afterMotion = shown();
        assertThat(writeZeros(12)).containsExactly("6/00/02");
        assertThat(afterMotion).isEmpty();
    }

    @Test
    void aReadReverseThatIsCutShortStartsANewApproach() {
        assertThat(rig.load(false).select("25 1E 00 07 0000 001F" + zeros(24))).isEqualTo(GOOD);
        assertThat(writeZeros(12)).containsExactly("6/00/02");
        readBackPartly();
        assertThat(writeZeros(12)).containsExactly("6/00/02");
    }

    @Test
    void motionThatIsCutShortEndsAGeneralMessage() {
        putInLibrary();
        rig.load(false);
        assertThat(writeZeros(12)).isEmpty();
        assertThat(display(0x00, "ready", "")).isEqualTo("READY");
        readBackPartly();
        assertThat(shown()).isEmpty();
    }

    @Test
    void aReadThatFailsWhereItStandsIsNoMotion() {
        putInLibrary();
        assertThat(rig.load(false).select("25 1E 00 07 0000 001F" + zeros(24))).isEqualTo(GOOD);
        assertThat(writeZeros(12)).containsExactly("6/00/02");
        assertThat(display(0x00, "ready", "")).isEqualTo("READY");
        cause("data-check");
        assertThat(send("0F 04 040000 00")).isEqualTo("3/11/00");
        cause();
        assertThat(send("0F 07 000001 00")).startsWith("5/24/00");
        assertThat(shown()).isEqualTo("READY");
        assertThat(writeZeros(12)).isEmpty();
    }

    /** A READ REVERSE of ten blocks, which the disk stops after some of them. */
    private void readBackPartly() {
        rig.good("10 00 000000 00");
        rig.setBlockLength(0x40000);
        long from = rig.position();
        int jobs = rig.jobs;
        rig.jobTime = Duration.ofMillis(1);
        LocalTask read = rig.host.start("0F 05 00000A 00");
        assertThat(rig.scheduler.runUntil(() -> rig.jobs > jobs + 4, Duration.ofSeconds(1)))
                .isTrue();
        rig.disk.setFailing(SimulatedDisk.Operation.READ);
        rig.scheduler.advance(Duration.ofSeconds(1));
        assertThat(read.outcome()).isEqualTo("3/11/00");
        rig.disk.setFailing();
        rig.jobTime = Duration.ZERO;
        assertThat(from - rig.position()).isBetween(1L, 9L);
    }
}
