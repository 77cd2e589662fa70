package org.tapeloop.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.tapeloop.host.TapeClient.End;
import org.tapeloop.host.TapeClient.WriteResult;

/** The client against a real drive, on virtual time. */
class TapeClientTest {
    private DriveRig rig;
    private TapeClient tape;

    @BeforeEach
    void reserve() throws IOException {
        rig = new DriveRig();
        tape = rig.newClient();
        assertThat(rig.finish(tape.reserve())).isTrue();
        assertThat(rig.finish(tape.hasTape())).isTrue();
    }

    private WriteResult write(int bytes) throws IOException {
        byte[] incompressible = new byte[bytes];
        new Random(1).nextBytes(incompressible);
        ByteBuf block = Unpooled.wrappedBuffer(incompressible);
        WriteResult result = rig.finish(tape.writeBlock(block));
        assertThat(block.refCnt()).isZero();
        return result;
    }

    @Test
    void aCallReturnsBeforeTheDriveHasAnswered() throws IOException {
        CompletableFuture<End> end = tape.seekEnd();
        assertThat(end).isNotDone();
        assertThat(rig.finish(end)).isEqualTo(new End(0, false, false));
    }

    @Test
    void countsFilesAndSeesAnUnfinishedOne() throws IOException {
        write(100);
        rig.finish(tape.flush(2));
        assertThat(rig.finish(tape.seekEnd())).isEqualTo(new End(2, false, false));
        write(100);
        assertThat(rig.finish(tape.seekEnd())).isEqualTo(new End(2, true, false));
        assertThatThrownBy(() -> rig.finish(tape.seek(3)))
                .hasMessage("the tape in drive has no file 3; it holds 2 complete files");
    }

    @Test
    void namesWhatAReadMeets() throws IOException {
        write(100);
        write(300);
        rig.finish(tape.flush(1));
        rig.finish(tape.seek(0));

        ByteBuf block = ((ReadResult.Block) rig.finish(tape.readBlock(200))).data();
        assertThat(block.readableBytes()).isEqualTo(100);
        assertThat(block.release()).isTrue();
        assertThat(rig.finish(tape.readBlock(200))).isEqualTo(new ReadResult.LongerBlock(300));
        assertThat(rig.finish(tape.readBlock(200))).isEqualTo(ReadResult.Boundary.FILEMARK);
        assertThat(rig.finish(tape.readBlock(200))).isEqualTo(ReadResult.Boundary.END_OF_DATA);
    }

    @Test
    void earlyWarningComesBeforeTheEndOfTheMedium() throws IOException {
        int blockBytes = 1 << 16;
        WriteResult[] results = new WriteResult[DriveRig.CAPACITY_BYTES / blockBytes * 2];
        for (int block = 0; block < results.length; block++) {
            results[block] = write(blockBytes);
        }
        assertThat(results).isSorted().contains(WriteResult.values());
    }

    @Test
    void anUnloadedDriveHasNoTapeUntilItLoadsAgain() throws IOException {
        rig.finish(Futures.success(tape.unload()));
        assertThat(rig.finish(tape.hasTape())).isFalse();
        assertThatThrownBy(() -> rig.finish(tape.seek(0))).hasMessageStartingWith("drive: REWIND failed: NOT READY");
        rig.finish(Futures.success(tape.load()));
        assertThat(rig.finish(tape.hasTape())).isTrue();
    }
}
