package org.tapeloop.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.scsi.sam.Status;

/** Which commands the clients repeat, and when, against scripted answers on virtual time. */
class RepeatsTest {
    private static final ScsiResult GOOD = answer(Status.GOOD, "", "");
    private static final ScsiResult BUSY = answer(Status.BUSY, "", "");
    private static final ScsiResult RESET = answer(Status.CHECK_CONDITION, "72 06 29 00", "");
    private static final ScsiResult BECOMING_READY = answer(Status.CHECK_CONDITION, "72 02 04 01", "");

    private final VirtualScheduler scheduler = new VirtualScheduler();
    private final Queue<ScsiResult> script = new ArrayDeque<>();

    /** Each command's time in milliseconds, and its name. */
    private final List<String> sent = new ArrayList<>();

    private final UnitClient unit = new UnitClient(this::submit, Delays.on(scheduler), Lun.ZERO, "unit");
    private final TapeClient tape = new TapeClient(unit);

    private static ScsiResult answer(Status status, String sense, String data) {
        return new ScsiResult.Answered(
                new FcpRsp(status.code(), 0, FcpRsp.NO_CODE, Bytes.hex(sense), false),
                Unpooled.wrappedBuffer(Bytes.hex(data)));
    }

    /** A command that comes after the end of the script gets no answer. */
    private CompletableFuture<ScsiResult> submit(ScsiRequest request) {
        sent.add(scheduler.nanoTime() / 1_000_000 + " "
                + Opcode.titleOf(request.command().cdb().opcode(), false));
        request.dataOut().release();
        CompletableFuture<ScsiResult> result = new CompletableFuture<>();
        if (!script.isEmpty()) {
            scheduler.execute(() -> result.complete(script.remove()));
        }
        return result;
    }

    private <T> T finish(CompletableFuture<T> future) throws IOException {
        assertThat(scheduler.runUntil(future::isDone, Duration.ofHours(1))).isTrue();
        return Futures.await(future);
    }

    @Test
    void aBusyUnitIsAskedForAMinuteAndTheBlockIsThenReleased() {
        script.addAll(Collections.nCopies(1000, BUSY));
        ByteBuf block = Unpooled.buffer().writeLong(1);
        CompletableFuture<?> write = tape.writeBlock(block);
        assertThatThrownBy(() -> finish(write)).hasMessage("unit: WRITE failed: BUSY");
        assertThat(sent).hasSize(601).endsWith("60000 WRITE(6)");
        assertThat(block.refCnt()).isZero();
    }

    @Test
    void aLoadIsPolledUntilItEndsButAResetIsAFailure() throws IOException {
        script.addAll(List.of(BECOMING_READY, BECOMING_READY, GOOD, RESET));
        assertThat(finish(tape.hasTape())).isTrue();
        assertThat(sent).containsExactly("0 TEST UNIT READY", "100 TEST UNIT READY", "200 TEST UNIT READY");
        assertThatThrownBy(() -> finish(tape.hasTape())).hasMessageContaining("UNIT ATTENTION");
    }

    @Test
    void endlessAttentionsEndInAFailure() {
        script.addAll(Collections.nCopies(100, RESET));
        assertThatThrownBy(() -> finish(tape.reserve())).hasMessageContaining("RESERVE failed: UNIT ATTENTION");
        assertThat(sent).hasSize(33);
    }

    @Test
    void aDriveThatGaveNoStatusIsNotAskedToRelease() throws IOException {
        script.add(new ScsiResult.Failed("timed out"));
        assertThatThrownBy(() -> finish(tape.rewind())).hasMessage("unit: REWIND got no status: timed out");
        finish(tape.release());
        assertThat(sent).containsExactly("0 REWIND");
    }

    @Test
    void anInventoryWaitsForTheChangerAndPassesItsAttentions() throws IOException {
        ScsiResult layout = answer(Status.GOOD, "", "17000000 1d12 0000 0000 03e8 0001 0000 0000 0000 0000 0000");
        ScsiResult report = answer(Status.GOOD, "", "03e8 0001 00 00000c  02 00 0004 00 000004  03e8 09 00");
        script.addAll(List.of(RESET, BECOMING_READY, GOOD, layout, RESET, report));
        assertThat(finish(new ChangerClient(unit).inventory())
                        .get(PlaceKind.SLOT, 1)
                        .full())
                .isTrue();
        assertThat(sent)
                .containsExactly(
                        "0 TEST UNIT READY",
                        "0 TEST UNIT READY",
                        "100 TEST UNIT READY",
                        "100 MODE SENSE(6)",
                        "100 READ ELEMENT STATUS",
                        "100 READ ELEMENT STATUS");
    }

    @Test
    void aBackupRepeatsALoadAfterAResetButStartsAgainWhenAWriteMeetsOne() {
        ScsiResult fullDrive = answer(Status.GOOD, "", "01f4 0001 00 00000c  04 00 0004 00 000004  01f4 01 00");
        script.addAll(List.of(GOOD, BUSY, GOOD, RESET, GOOD, BECOMING_READY, GOOD, RESET, fullDrive));
        new BackupJob(scheduler, unit, unit, 1000, 500).start();
        scheduler.advance(Duration.ofMinutes(1));
        assertThat(sent)
                .containsExactly(
                        "0 READ ELEMENT STATUS",
                        "20 MOVE MEDIUM",
                        "220 MOVE MEDIUM",
                        "240 LOAD UNLOAD",
                        "440 LOAD UNLOAD",
                        "460 REWIND",
                        "660 REWIND",
                        "680 WRITE(6)",
                        "880 READ ELEMENT STATUS",
                        "900 LOAD UNLOAD");
    }
}
