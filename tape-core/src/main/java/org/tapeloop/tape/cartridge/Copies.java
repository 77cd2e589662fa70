package org.tapeloop.tape.cartridge;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tapeloop.tape.disk.Disk;
import org.tapeloop.tape.disk.DiskFile;

/** Makes cartridges from copies of them. None has its name before {@link #finish}, and each then appears whole. */
public final class Copies {
    private static final String UNFINISHED = ".copy.new";

    /** The records of a copy. */
    public interface Source {
        /** The stretch of that partition which starts there. The caller closes it. */
        Stretch next(int partition, Position from) throws IOException;
    }

    private final Disk disk;
    private final List<String> folders = new ArrayList<>();
    private final List<String> unsynced = new ArrayList<>();

    Copies(Disk disk) {
        this.disk = disk;
    }

    /** A cartridge all of whose records are missing. One that has none needs no receipt. */
    public void addHollow(String label, Snapshot snapshot, @Nullable ByteBuffer receipt) throws IOException {
        String folder = begin(label);
        List<Manifest.Extent> extents = new ArrayList<>();
        for (Manifest.Extent extent : snapshot.manifest.partitions()) {
            Position end = extent.synced();
            if (extent.epoch() > 0) {
                try (DiskFile records = create(folder, CartridgeFiles.records(extents.size()))) {
                    lengthen(records, end.offset());
                }
                try (DiskFile index = create(folder, CartridgeFiles.index(extents.size()))) {
                    lengthen(index, end.objects() * Index.ENTRY_BYTES);
                }
            }
            extents.add(extent.with(new Hole(Position.BEGINNING, end, snapshot.sequence()).cutAt(end)));
        }
        if (receipt != null) {
            try (DiskFile file = create(folder, Receipt.NAMES.get(0))) {
                file.write(0, new Receipt(0, snapshot.sequence(), receipt).encode(snapshot.manifest.marker()));
            }
        }
        end(folder, snapshot.manifest.with(extents, snapshot.manifest.memory()));
    }

    /** A cartridge with all its records. Those that the source has lost become zeros, which read as damaged records. */
    public void addWhole(String label, Snapshot snapshot, Source source) throws IOException {
        String folder = begin(label);
        try {
            writeRecords(folder, snapshot.ends(), source);
        } catch (IOException e) {
            try {
                discard(folder);
            } catch (IOException stillThere) {
                e.addSuppressed(stillThere);
            }
            throw e;
        }
        end(folder, snapshot.manifest);
    }

    private void writeRecords(String folder, List<Position> ends, Source source) throws IOException {
        for (int number = 0; number < ends.size(); number++) {
            try (DiskFile records = create(folder, CartridgeFiles.records(number));
                    DiskFile entries = create(folder, CartridgeFiles.index(number))) {
                Index index = new Index(entries);
                Position at = Position.BEGINNING;
                while (at.objects() < ends.get(number).objects()) {
                    try (Stretch stretch = source.next(number, at)) {
                        if (stretch.loss() == null) {
                            records.write(at.offset(), stretch.records().nioBuffer());
                        } else {
                            lengthen(records, stretch.to().offset());
                        }
                        while (at.objects() < stretch.to().objects()) {
                            at = index.append(stretch.position(at.objects() + 1));
                        }
                    }
                }
                index.flush();
            }
        }
    }

    private void discard(String folder) throws IOException {
        String path = folder + UNFINISHED;
        for (String file : unsynced) {
            if (file.startsWith(path + "/")) {
                disk.remove(file);
            }
        }
        unsynced.removeIf(file -> file.startsWith(path + "/"));
        disk.remove(path);
    }

    /** Makes those that have been added durable, under their names. */
    public void finish() throws IOException {
        disk.sync(unsynced);
        unsynced.clear();
        for (String folder : folders) {
            disk.rename(folder + UNFINISHED, folder);
        }
        folders.clear();
        disk.sync(List.of(Disk.ROOT));
    }

    /** Makes a sparse file. */
    private static void lengthen(DiskFile file, long size) throws IOException {
        if (size > 0) {
            file.write(size - 1, ByteBuffer.allocate(1));
        }
    }

    private String begin(String label) throws IOException {
        String folder = FolderName.of(label);
        disk.createFolder(folder + UNFINISHED);
        disk.remove(folder + UNFINISHED + "/" + Receipt.NAMES.get(0));
        return folder;
    }

    private void end(String folder, Manifest manifest) throws IOException {
        try (DiskFile file = create(folder, ManifestCopies.NAMES.get(0))) {
            file.write(0, manifest.encode());
        }
        unsynced.add(folder + UNFINISHED);
        folders.add(folder);
    }

    private DiskFile create(String folder, String name) throws IOException {
        String path = folder + UNFINISHED + "/" + name;
        disk.remove(path);
        unsynced.add(path);
        return disk.open(path);
    }
}
