package org.tapeloop.tools.cartridge;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.cartridge.RecordStream;
import org.tapeloop.tape.image.ImageFormat;
import org.tapeloop.tape.image.ImageWriter;
import org.tapeloop.text.Causes;
import org.tapeloop.tools.output.Draft;
import org.tapeloop.tools.output.Progress;

/** One partition, to be written as an image. */
record Export(String label, long revision, Cartridges.Extent extent) {
    /** With no {@code partition}, a cartridge that has records beyond partition 0 is refused. */
    static Export of(Cartridges.Detail detail, @Nullable Integer partition) {
        String label = detail.cartridge().label();
        List<Cartridges.Extent> all = detail.partitions();
        if (partition == null && all.stream().skip(1).anyMatch(other -> other.objects() > 0)) {
            throw new IllegalArgumentException(
                    label + " has " + all.size() + " partitions, and an image has one; choose with --partition");
        }
        int chosen = Objects.requireNonNullElse(partition, 0);
        if (chosen < 0 || chosen >= all.size()) {
            throw new IllegalArgumentException(label + " has no partition " + chosen);
        }
        return new Export(label, detail.revision(), all.get(chosen));
    }

    /** The file appears whole and synced, or not at all. Returns its size. */
    long write(Cartridges library, Path file, ImageFormat format, boolean force, Progress progress) throws IOException {
        try (Draft draft = new Draft(file)) {
            OutputStream out =
                    new BufferedOutputStream(Channels.newOutputStream(draft.channel()), Cartridges.MAX_CHUNK_BYTES);
            copy(library, format.writer(out), progress);
            out.flush();
            if (force) {
                draft.commit();
            } else {
                draft.commitIfVacant();
            }
            return draft.channel().size();
        } catch (FileAlreadyExistsException e) {
            throw new IOException(file + " has appeared during the export; --force replaces it", e);
        } catch (IOException e) {
            throw new IOException("cannot export to " + file + ": " + Causes.of(e), e);
        }
    }

    private void copy(Cartridges library, ImageWriter writer, Progress progress) throws IOException {
        long object = 0;
        while (object < extent.objects()) {
            ByteBuffer records =
                    ByteBuffer.wrap(library.read(new Cartridges.Cursor(label, revision, extent.partition(), object)));
            if (!records.hasRemaining()) {
                throw new IOException(label + " ends early, at object " + object);
            }
            while (records.hasRemaining()) {
                int word = records.remaining() < Integer.BYTES ? -1 : records.getInt();
                int length = word & ~RecordStream.FLAGGED_BAD;
                if (length > records.remaining()) {
                    throw new IOException("the answer for object " + object + " is no record");
                }
                byte[] record = new byte[length];
                records.get(record);
                if (word == length) {
                    writer.write(record);
                } else {
                    writer.writeBad(record);
                }
                object++;
            }
            progress.show(object, extent.objects());
        }
    }
}
