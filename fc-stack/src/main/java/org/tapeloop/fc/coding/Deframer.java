package org.tapeloop.fc.coding;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FrameContent;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.runtime.Counters;

/** Turns decoded words into frames, signals and changes of the held word, and counts the frames that are damaged. */
final class Deframer {
    private static final int SEQUENCE_RUN = 3;
    private static final int NO_WORD = 0;
    private static final List<Sof> SOFS = List.of(Sof.values());
    private static final List<Eof> EOFS = List.of(Eof.values());

    private final ByteBufAllocator allocator;
    private final Counters<Drop> drops;
    private final WordSink sink;
    private final Runnable onBadCrc;
    private final byte[] content = new byte[FrameContent.MAX_BYTES];

    /** Null between frames. */
    private @Nullable Sof sof;

    private int length;

    /** The current frame has already been counted as dropped, so its EOF is not counted as another error. */
    private boolean skipping;

    private int held = NO_WORD;
    private boolean holdsSequence;
    private int runWord = NO_WORD;
    private int runLength;
    private int readies;

    Deframer(ByteBufAllocator allocator, Counters<Drop> drops, WordSink sink, Runnable onBadCrc) {
        this.allocator = allocator;
        this.drops = drops;
        this.sink = sink;
        this.onBadCrc = onBadCrc;
    }

    static @Nullable Eof eofOf(int word, boolean beganPositive) {
        for (Eof eof : EOFS) {
            if (eof.word(beganPositive) == word) {
                return eof;
            }
        }
        return null;
    }

    /** Decodes as much of an open frame as is valid data and fits, and returns the number of words. */
    int takeData(WordDecoder decoder, byte[] in, int bitAt, int words) {
        if (sof == null) {
            return 0;
        }
        int taken = decoder.data(in, bitAt, Math.min(words, (content.length - length) / Words.BYTES), content, length);
        length += taken * Words.BYTES;
        return taken;
    }

    /** A data word that {@link #takeData} left. */
    void onSurplusData() {
        runWord = NO_WORD;
        abandonFrame(Drop.OVERSIZED);
    }

    void onInvalidWord() {
        runWord = NO_WORD;
        abandonFrame(Drop.CODE_VIOLATION);
    }

    /** Forgets the held word and passes nothing on. The word still counts towards recognizing a primitive sequence. */
    void onUnsynchronized(int orderedSet) {
        held = NO_WORD;
        extendRun(orderedSet);
    }

    void onEof(Eof eof) {
        runWord = NO_WORD;
        Sof start = sof;
        sof = null;
        if (start != null) {
            deliver(start, eof);
        } else if (!skipping) {
            drops.increment(Drop.BAD_DELIMITER);
        }
        skipping = false;
    }

    /** Any ordered set but an EOF. Those that are unknown, or would leave the disparity positive, are ignored. */
    void onOrderedSet(int word, boolean endedPositive) {
        extendRun(word);
        abandonFrame(Drop.TRUNCATED);
        if (word == held) {
            return;
        }
        if (endedPositive) {
            openFrame(word);
        } else if (OrderedSet.R_RDY.matches(word)) {
            endSequence();
            readies++;
        } else {
            onPrimitive(word);
        }
    }

    /** Passes on the R_RDYs that have come in a row. */
    void flush() {
        if (readies > 0) {
            int count = readies;
            readies = 0;
            sink.ready(count);
        }
    }

    private void onPrimitive(int word) {
        OrderedSet.Role role = OrderedSet.roleOf(word);
        if (role == OrderedSet.Role.SIGNAL) {
            endSequence();
            flush();
            sink.signal(word);
        } else if (role == OrderedSet.Role.FILL) {
            hold(word, false);
        } else if (role == OrderedSet.Role.SEQUENCE && runLength == SEQUENCE_RUN) {
            hold(word, true);
        }
    }

    private void hold(int word, boolean sequence) {
        flush();
        held = word;
        holdsSequence = sequence;
        sink.hold(word);
    }

    private void endSequence() {
        if (holdsSequence) {
            hold(OrderedSet.IDLE.word(), false);
        }
    }

    private void extendRun(int word) {
        runLength = word == runWord ? Math.min(runLength + 1, SEQUENCE_RUN) : 1;
        runWord = word;
    }

    private void openFrame(int word) {
        for (Sof known : SOFS) {
            if (known.word() == word) {
                sof = known;
                length = 0;
                skipping = false;
            }
        }
    }

    private void abandonFrame(Drop reason) {
        if (sof != null) {
            sof = null;
            skipping = true;
            drops.increment(reason);
        }
    }

    private void deliver(Sof start, Eof end) {
        endSequence();
        flush();
        ByteBuf bytes = allocator.ioBuffer(length).writeBytes(content, 0, length);
        try {
            sink.frame(FrameContent.read(start, bytes, 0, length, end));
        } catch (MalformedFrameException e) {
            drops.increment(e.reason());
            if (e.reason() == Drop.BAD_CRC) {
                onBadCrc.run();
            }
        } finally {
            bytes.release();
        }
    }
}
