package org.tapeloop.tools.cartridge;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.support.Causes;
import org.tapeloop.appliance.support.Sizes;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.image.ImageException;
import org.tapeloop.tape.image.ImageFormat;
import org.tapeloop.tape.image.ImageReader;
import org.tapeloop.tape.image.Mhvtl;
import org.tapeloop.tools.Progress;

/** An image that is open to be imported: a file, a pipe, or an mhvtl cartridge's folder. */
final class ImageSource implements Closeable {
    private final Path path;
    private final List<InputStream> streams = new ArrayList<>();
    private final ImageReader reader;
    private final long totalBytes;
    private final byte @Nullable [] first;

    /** Reads the first record, so that what is no image is refused before anything is made. */
    ImageSource(Path path, @Nullable Integer partition) throws IOException {
        this.path = path;
        try {
            if (Files.isDirectory(path)) {
                Mhvtl cartridge = new Mhvtl(new Folder(), partition);
                reader = cartridge;
                totalBytes = cartridge.dataBytes();
            } else if (partition != null) {
                throw new IllegalArgumentException("--partition goes with an mhvtl cartridge's folder");
            } else {
                totalBytes = Files.size(path);
                reader = ImageFormat.read(stream(path));
            }
            first = reader.next();
        } catch (IOException e) {
            close();
            throw failure(e);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    ImageReader reader() {
        return reader;
    }

    /** Makes a cartridge of it, or nothing. */
    Cartridges.Summary importTo(Cartridges library, Cartridges.Blank blank, Progress progress) throws IOException {
        Cartridges.Ticket ticket = library.beginImport(blank);
        Thread onInterrupt = new Thread(() -> cancel(library, ticket));
        Runtime.getRuntime().addShutdownHook(onInterrupt);
        try {
            send(library, ticket, progress);
            return library.finishImport(ticket.id());
        } catch (IOException e) {
            cancel(library, ticket);
            throw failure(e);
        } catch (RuntimeException e) {
            cancel(library, ticket);
            throw e;
        } finally {
            Runtime.getRuntime().removeShutdownHook(onInterrupt);
        }
    }

    private void send(Cartridges library, Cartridges.Ticket ticket, Progress progress) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(Cartridges.MAX_CHUNK_BYTES);
        long used = 0;
        for (byte[] data = first; data != null; data = reader.next()) {
            used += Position.footprint(data.length);
            if (used > ticket.capacityBytes()) {
                throw new ImageException(
                        reader.place(),
                        "a cartridge of " + Sizes.format(ticket.capacityBytes())
                                + " is full here; give a larger --capacity");
            }
            for (byte[] part : List.of(
                    ByteBuffer.allocate(Integer.BYTES).putInt(data.length).array(), data)) {
                int at = 0;
                while (at < part.length) {
                    int count = Math.min(chunk.remaining(), part.length - at);
                    chunk.put(part, at, count);
                    at += count;
                    if (!chunk.hasRemaining()) {
                        library.append(ticket.id(), chunk.array());
                        chunk.clear();
                        progress.show(reader.bytesRead(), totalBytes);
                    }
                }
            }
        }
        library.append(ticket.id(), Arrays.copyOf(chunk.array(), chunk.position()));
    }

    private static void cancel(Cartridges library, Cartridges.Ticket ticket) {
        try {
            library.cancelImport(ticket.id());
        } catch (IOException e) {
            // A library that cannot be reached gives the import up by itself.
        }
    }

    private IOException failure(IOException cause) {
        return new IOException("cannot import " + path + ": " + Causes.of(cause), cause);
    }

    /** A channel's stream cannot say what a pipe has available, which a buffered stream asks. */
    private InputStream stream(Path file) throws IOException {
        if (!Files.exists(file)) {
            throw new IOException("there is no file " + file.getFileName());
        }
        InputStream in = new BufferedInputStream(new FileInputStream(file.toFile()), Cartridges.MAX_CHUNK_BYTES);
        streams.add(in);
        return in;
    }

    @Override
    public void close() throws IOException {
        for (InputStream in : streams) {
            in.close();
        }
    }

    private final class Folder implements Mhvtl.Folder {
        @Override
        public long size(String name) throws IOException {
            return Files.exists(path.resolve(name)) ? Files.size(path.resolve(name)) : 0;
        }

        @Override
        public InputStream open(String name) throws IOException {
            return stream(path.resolve(name));
        }
    }
}
