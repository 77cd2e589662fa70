package org.tapeloop.appliance.state;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file of filler, so that a library on a full disk can still record a move or a deletion. When a small change fails,
 * the file shrinks and the change is tried again. The file then grows back, before a tape can use the room.
 */
public final class Reserve {
    static final String NAME = "reserve";

    /** A move's journal takes about a quarter of this. */
    private static final int CHANGE_BYTES = 128 << 10;

    private static final int BYTES = 8 * CHANGE_BYTES;
    private static final Logger LOG = LoggerFactory.getLogger(Reserve.class);

    /** A small change to the data folder, which may be tried again if it fails. */
    public interface Change {
        void make() throws IOException;
    }

    private final Path folder;

    Reserve(Path folder) {
        this.folder = folder;
    }

    /** Makes the change. If that fails, it tries once more with room from the reserve. */
    public synchronized void lendTo(Change change) throws IOException {
        try {
            change.make();
        } catch (IOException e) {
            // Java does not say which failures mean a full disk or quota, and a needless second try does no harm.
            if (!release()) {
                throw e;
            }
            try {
                change.make();
            } finally {
                refill();
            }
        }
    }

    /** Grows the file back to its full size, or as far as the disk allows. */
    synchronized void refill() {
        if (size() >= BYTES) {
            return;
        }
        try (FileChannel file = open(StandardOpenOption.CREATE)) {
            // Random bytes, which a compressing file system cannot store in less room.
            byte[] filler = new byte[(int) Math.max(0, BYTES - file.size())];
            ThreadLocalRandom.current().nextBytes(filler);
            file.position(file.size());
            for (ByteBuffer rest = ByteBuffer.wrap(filler); rest.hasRemaining(); ) {
                file.write(rest);
            }
        } catch (IOException e) {
            LOG.debug("The reserve in {} is not whole: {}", folder, e.toString());
        }
    }

    /** Whether the disk and the reserve together have too little room for one change. */
    public boolean isUsedUp() throws IOException {
        return size() < CHANGE_BYTES && size() + Files.getFileStore(folder).getUsableSpace() < CHANGE_BYTES;
    }

    /** Frees only half of the file, since another program that is filling the disk may take the room for good. */
    private boolean release() {
        long size = size();
        try (FileChannel file = open(StandardOpenOption.WRITE)) {
            file.truncate(size < 2 * CHANGE_BYTES ? 0 : size / 2);
            return size > 0;
        } catch (IOException e) {
            return false;
        }
    }

    private FileChannel open(StandardOpenOption option) throws IOException {
        return FileChannel.open(folder.resolve(NAME), option, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
    }

    private long size() {
        return folder.resolve(NAME).toFile().length();
    }
}
