package org.tapeloop.host;

import static org.tapeloop.host.Futures.await;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.tapeloop.text.Causes;

/** Reads one file, whatever the lengths of its blocks. A block goes to the sink while the drive sends the next. */
public final class TapeReader {
    private final TapeClient tape;
    private final int firstGuessBytes;
    private TapeFile read;

    /** The longest block so far. Asking for exactly that avoids a CHECK CONDITION and an oversized buffer for each block. */
    private int longestBytes;

    /** Goes to the start of the file. */
    public TapeReader(TapeClient tape, int file, int firstGuessBytes) throws IOException {
        this.tape = tape;
        this.firstGuessBytes = firstGuessBytes;
        read = new TapeFile(file, 0, 0);
        await(tape.seek(file));
    }

    /** Returns only when it has met the file's filemark. */
    public TapeFile read(WritableByteChannel sink, LongConsumer progress) throws IOException {
        ByteBuf last = Unpooled.EMPTY_BUFFER;
        try {
            while (true) {
                CompletableFuture<ReadResult> next = tape.readBlock(longestBytes == 0 ? firstGuessBytes : longestBytes);
                try {
                    drain(last, sink);
                    progress.accept(read.bytes());
                } catch (IOException | RuntimeException e) {
                    discard(next);
                    throw e;
                }
                ReadResult result = await(next);
                if (result instanceof ReadResult.Block block) {
                    last.release();
                    last = block.data();
                    longestBytes = Math.max(longestBytes, last.readableBytes());
                    read = read.plus(last.readableBytes());
                } else if (result instanceof ReadResult.LongerBlock longer) {
                    longestBytes = longer.bytes();
                    await(Futures.success(tape.spaceBlocks(-1)));
                } else if (result == ReadResult.Boundary.FILEMARK) {
                    return read;
                } else {
                    throw endOfData();
                }
            }
        } finally {
            last.release();
        }
    }

    private IOException endOfData() {
        return read.blocks() == 0
                ? tape.noSuchFile(read.number(), read.number())
                : new IOException("file " + read.number() + " is unfinished: the data ends after " + read.bytes()
                        + " bytes, with no filemark");
    }

    /** Waits for a READ whose result is no longer wanted, and releases its block. */
    private static void discard(CompletableFuture<ReadResult> pending) {
        pending.handle((result, failure) ->
                        result instanceof ReadResult.Block block && block.data().release())
                .join();
    }

    private static void drain(ByteBuf block, WritableByteChannel sink) throws IOException {
        try {
            while (block.isReadable()) {
                block.skipBytes(sink.write(block.nioBuffer()));
            }
        } catch (IOException e) {
            throw new IOException("cannot write the output: " + Causes.of(e), e);
        }
    }
}
