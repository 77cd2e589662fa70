package org.tapeloop.tools.cartridge;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.cartridge.Cartridges;
import org.tapeloop.appliance.state.Media;
import org.tapeloop.tape.cartridge.Position;
import org.tapeloop.tape.image.ImageException;
import org.tapeloop.tape.image.ImageFile;
import org.tapeloop.tape.image.ImageReader;
import org.tapeloop.tape.image.ImageRecord;
import org.tapeloop.tape.image.Mhvtl;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Plurals;
import org.tapeloop.text.Sizes;
import org.tapeloop.tools.output.Progress;

/** An image that is open to be imported, once: a file, a pipe, or an mhvtl cartridge's folder. */
final class ImageSource implements Closeable {
    private final Path path;
    private final List<InputStream> streams = new ArrayList<>();
    private final @Nullable MhvtlImport mhvtl;
    private final @Nullable ImageRecord first;
    private final List<String> warnings = new ArrayList<>();

    /** Of the partition that is being read. */
    private ImageReader reader;

    private long totalBytes;
    private long usedBytes;
    private long markedEncrypted;
    private long flaggedBad;
    private String firstFlagged = "";

    /** Reads the first record, so that what is no image is refused before anything is made. */
    ImageSource(Path path, ImageFile.@Nullable Format format, @Nullable Integer partition, boolean limited)
            throws IOException {
        this.path = path;
        try {
            if (Files.isDirectory(path)) {
                if (format != null) {
                    throw new IllegalArgumentException("--format goes with a file, and " + path + " is a folder");
                }
                mhvtl = new MhvtlImport(new Mhvtl(new Folder()), partition);
                int number = Objects.requireNonNullElse(partition, 0);
                reader = mhvtl.cartridge().partition(number);
                totalBytes = mhvtl.cartridge().dataBytes(number);
            } else if (partition != null) {
                throw new IllegalArgumentException("--partition goes with an mhvtl cartridge's folder");
            } else if (format == null && isPartOfMhvtl(path)) {
                throw new IOException("it seems to be one file of an mhvtl cartridge; give the cartridge's folder");
            } else {
                mhvtl = null;
                totalBytes = Files.size(path);
                reader = new ImageFile(stream(path), format, limited);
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

    /** Some of those files would pass for a SIMH image of a blank tape, or of filemarks alone. */
    private static boolean isPartOfMhvtl(Path file) {
        return String.valueOf(file.getFileName()).matches("(data|indx|meta)(\\.\\d)?|mam|mhvtl_data")
                && (Files.exists(file.resolveSibling("indx")) || Files.exists(file.resolveSibling("indx.0")));
    }

    /** Makes a cartridge of it, or nothing. */
    Imported importTo(Cartridges library, Cartridges.Blank blank, Progress progress) throws IOException {
        Cartridges.Ticket ticket = library.beginImport(mhvtl == null ? blank : mhvtl.blank(blank));
        Thread onInterrupt = new Thread(() -> cancel(library, ticket));
        Runtime.getRuntime().addShutdownHook(onInterrupt);
        try {
            send(library, ticket, progress);
            addWarnings(ticket);
            return new Imported(
                    library.finishImport(ticket.id()), reader.format(), markedEncrypted, flaggedBad, warnings);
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
        Upload upload = new Upload(library, ticket.id(), () -> progress.show(reader.bytesRead(), totalBytes));
        if (mhvtl == null) {
            sendPartition(first, upload, ticket);
        } else {
            MhvtlImport.Plan plan = mhvtl.plan(ticket);
            warnings.addAll(plan.warnings());
            library.setTraits(ticket.id(), plan.traits());
            sendPartition(first, upload, ticket);
            for (int number : plan.partitions().subList(1, plan.partitions().size())) {
                upload.beginNextPartition();
                reader = mhvtl.cartridge().partition(number);
                totalBytes = mhvtl.cartridge().dataBytes(number);
                sendPartition(reader.next(), upload, ticket);
            }
        }
        upload.flush();
    }

    private void sendPartition(@Nullable ImageRecord start, Upload upload, Cartridges.Ticket ticket)
            throws IOException {
        if (start != null && Media.named(ticket.medium()).isCleaning()) {
            throw new IOException(
                    ticket.medium() + " is a cleaning cartridge, which holds no records; give another --medium");
        }
        long object = 0;
        for (ImageRecord record = start; record != null; record = reader.next()) {
            usedBytes += Position.footprint(record.data().length);
            if (usedBytes > ticket.capacityBytes()) {
                throw new ImageException(
                        reader.place(),
                        "a cartridge of " + Sizes.format(ticket.capacityBytes())
                                + " is full here; give a larger --capacity");
            }
            if (record.bad() && flaggedBad++ == 0) {
                firstFlagged = "object " + object + ", at " + reader.place();
            }
            upload.add(record);
            object++;
        }
        markedEncrypted += reader.markedEncrypted();
    }

    private void addWarnings(Cartridges.Ticket ticket) {
        if (flaggedBad > 0) {
            warnings.add("The image flags " + Plurals.count(flaggedBad, "block") + " as bad ("
                    + (flaggedBad == 1 ? "" : "the first is ") + firstFlagged
                    + "). Such a block is unreadable: a host gets MEDIUM ERROR there, and can read on behind it.");
        }
        if (markedEncrypted > 0) {
            warnings.add("mhvtl had marked " + Plurals.count(markedEncrypted, "block")
                    + " as encrypted. Any host can read that data here; no key was copied.");
        }
        warnings.addAll(reader.warnings());
        if (!ticket.loadable()) {
            warnings.add(
                    "No drive of this library loads " + ticket.medium() + "; --medium imports it as another kind.");
        }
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
