package org.tapeloop.tools.cartridge;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.cartridge.RecordStream;
import org.tapeloop.tape.image.ImageRecord;

/** The record stream of one import, which it hands to the library in chunks. */
final class Upload {
    private final Cartridges library;
    private final String id;
    private final Runnable afterChunk;
    private final ByteBuffer chunk = ByteBuffer.allocate(Cartridges.MAX_CHUNK_BYTES);

    Upload(Cartridges library, String id, Runnable afterChunk) {
        this.library = library;
        this.id = id;
        this.afterChunk = afterChunk;
    }

    void add(ImageRecord record) throws IOException {
        putWord(record.data().length | (record.bad() ? RecordStream.FLAGGED_BAD : 0));
        put(record.data());
    }

    void beginNextPartition() throws IOException {
        putWord(RecordStream.NEXT_PARTITION);
    }

    void flush() throws IOException {
        library.append(id, Arrays.copyOf(chunk.array(), chunk.position()));
        chunk.clear();
        afterChunk.run();
    }

    private void putWord(int word) throws IOException {
        put(ByteBuffer.allocate(Integer.BYTES).putInt(word).array());
    }

    private void put(byte[] bytes) throws IOException {
        int at = 0;
        while (at < bytes.length) {
            int count = Math.min(chunk.remaining(), bytes.length - at);
            chunk.put(bytes, at, count);
            at += count;
            if (!chunk.hasRemaining()) {
                flush();
            }
        }
    }
}
