package org.tapeloop.host;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.channels.WritableByteChannel;
import java.util.function.LongConsumer;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.text.Causes;

/** Reads one file, whatever the lengths of its blocks. A block goes to the sink while the drive sends the next. */
public final class TapeReader {
    private final TapeClient tape;
    private final int firstGuessBytes;
    private TapeFile read;

    /** The longest block so far. Asking for just that spares a CHECK CONDITION and a large buffer for each. */
    private int longestBytes;

    /** Goes to the start of the file. */
    public TapeReader(TapeClient tape, int file, int firstGuessBytes) throws IOException {
        this.tape = tape;
        this.firstGuessBytes = firstGuessBytes;
        read = new TapeFile(file, 0, 0);
        tape.seek(file);
    }

    /** Returns only when it has met the file's filemark. */
    public TapeFile read(WritableByteChannel sink, LongConsumer progress) throws IOException {
        ByteBuf last = Unpooled.EMPTY_BUFFER;
        try {
            while (true) {
                int asked = longestBytes == 0 ? firstGuessBytes : longestBytes;
                try (UnitClient.Pending pending = tape.startRead(asked)) {
                    drain(last, sink);
                    progress.accept(read.bytes());
                    try (Answer answer = pending.await()) {
                        if (answer.isNotice(Sense.Flag.FILEMARK)) {
                            return read;
                        }
                        if (accept(answer, asked)) {
                            last.release();
                            last = answer.data().retain();
                        }
                    }
                }
            }
        } finally {
            last.release();
        }
    }

    /** Says whether the answer holds a whole block. If that was longer than asked, it is next to be read again. */
    private boolean accept(Answer answer, int asked) throws IOException {
        if (answer.is(SenseKey.BLANK_CHECK)) {
            throw read.blocks() == 0
                    ? tape.noSuchFile(read.number(), read.number())
                    : new IOException("file " + read.number() + " is unfinished: the data ends after " + read.bytes()
                            + " bytes, with no filemark");
        }
        long length = asked;
        if (answer.isNotice(Sense.Flag.ILI)) {
            length -= answer.sense().information().orElseThrow(answer::failure);
        } else {
            answer.requireSuccess();
        }
        if (length <= 0
                || length > TapeClient.MAX_BLOCK_BYTES
                || answer.data().readableBytes() != Math.min(length, asked)) {
            throw new IOException(tape + " sent " + answer.data().readableBytes() + " bytes of a block of " + length);
        }
        longestBytes = Math.max(longestBytes, (int) length);
        if (length > asked) {
            tape.backOneBlock();
            return false;
        }
        read = read.plus((int) length);
        return true;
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
