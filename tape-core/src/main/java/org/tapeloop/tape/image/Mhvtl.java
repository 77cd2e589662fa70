package org.tapeloop.tape.image;

import java.io.IOException;
import java.io.InputStream;

/** An mhvtl cartridge from a little-endian machine: a folder with its cartridge memory and each partition's files. */
public final class Mhvtl {
    /** A cartridge's folder. */
    public interface Folder {
        /** The size of a file, or 0 if it is not there. */
        long size(String name) throws IOException;

        /** The folder's owner closes the stream. */
        InputStream open(String name) throws IOException;
    }

    private static final int OLDEST_VERSION = 3;

    /** The first to number its files by partition. */
    private static final int NEWEST_VERSION = 6;

    private static final int MAX_PARTITIONS = 4;

    private final Folder folder;
    private final int version;
    private final boolean numbered;
    private final MhvtlMemory memory;
    private final int partitionCount;

    public Mhvtl(Folder folder) throws IOException {
        this.folder = folder;
        // The cartridge memory begins with the version. Version 3 keeps it at the start of the file meta.
        String name = folder.size("mam") > 0 ? "mam" : "meta";
        if (folder.size(name) == 0) {
            throw new IOException("it is no mhvtl cartridge: it has no file mam or meta");
        }
        ImageInput start = input(name);
        version = start.fields(Integer.BYTES).getInt();
        if (version < OLDEST_VERSION || version > NEWEST_VERSION) {
            throw start.problem("the mhvtl format is %s; Tapeloop reads %d to %d"
                    .formatted(Integer.toUnsignedString(version), OLDEST_VERSION, NEWEST_VERSION));
        }
        memory = new MhvtlMemory(folder, name);
        // mhvtl's upgrade renames the files at once, and writes the new version only with the next change of the
        // memory.
        numbered = version == NEWEST_VERSION || hasPartition(0);
        int count = 1;
        while (numbered && hasPartition(count)) {
            count++;
        }
        partitionCount = count;
        for (int number = count; numbered && number < MAX_PARTITIONS; number++) {
            if (hasPartition(number) || dataBytes(number) > 0) {
                throw new IOException("files of partition " + count + " are missing");
            }
        }
    }

    private boolean hasPartition(int number) throws IOException {
        return folder.size("meta." + number) + folder.size("indx." + number) > 0;
    }

    public MhvtlMemory memory() {
        return memory;
    }

    public int partitionCount() {
        return partitionCount;
    }

    /** The records of a partition, from its beginning. */
    public ImageReader partition(int number) throws IOException {
        if (number < 0 || number >= partitionCount) {
            throw new IllegalArgumentException("the cartridge has no partition " + number);
        }
        if (memory.purpose() == MhvtlMemory.Purpose.DISCARDING && !isBlank(number)) {
            throw new IOException("it is of mhvtl's NULL medium, which keeps no data");
        }
        return new MhvtlPartition(version, input(name("indx", number)), input(name("data", number)), dataBytes(number));
    }

    public boolean isBlank(int partition) throws IOException {
        return folder.size(name("indx", partition)) + dataBytes(partition) == 0;
    }

    /** What the partition's {@link ImageReader#bytesRead} will come to. */
    public long dataBytes(int partition) throws IOException {
        return folder.size(name("data", partition));
    }

    /** The capacity that the partition's records will take, by its index alone. */
    public long footprint(int partition) throws IOException {
        return MhvtlPartition.footprint(input(name("indx", partition)));
    }

    private String name(String file, int partition) {
        return numbered ? file + "." + partition : file;
    }

    private ImageInput input(String name) throws IOException {
        return new ImageInput(folder.open(name), name + ", ");
    }
}
