package org.tapeloop.tools.host;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.tapeloop.text.Causes;
import org.tapeloop.tools.output.Draft;

/** Where data from a device goes. A plain file is written as a {@link Draft}. */
final class Sink implements AutoCloseable {
    private static final Set<String> STANDARD_OUTPUT =
            Set.of(TransferCommand.STANDARD_STREAM, "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1");

    private final String name;
    private final FileChannel channel;
    private final @Nullable Draft draft;

    private Sink(String name, FileChannel channel, @Nullable Draft draft) {
        this.name = name;
        this.channel = channel;
        this.draft = draft;
    }

    static Sink open(String name) throws IOException {
        if (STANDARD_OUTPUT.contains(name)) {
            return new Sink(name, new FileOutputStream(FileDescriptor.out).getChannel(), null);
        }
        try {
            Path path = Path.of(name);
            if (!Files.exists(path)) {
                return draft(name, path);
            }
            if (!Files.isRegularFile(path)) {
                return new Sink(name, FileChannel.open(path, StandardOpenOption.WRITE), null);
            }
            if (!Files.isWritable(path)) {
                throw new AccessDeniedException(name);
            }
            return draft(name, path.toRealPath());
        } catch (IOException e) {
            throw cannotWrite(name, e);
        }
    }

    private static Sink draft(String name, Path whole) throws IOException {
        Draft draft = new Draft(whole);
        return new Sink(name, draft.channel(), draft);
    }

    private static IOException cannotWrite(String name, IOException cause) {
        return new IOException("cannot write " + name + ": " + Causes.of(cause), cause);
    }

    FileChannel channel() {
        return channel;
    }

    boolean isStandardOutput() {
        return STANDARD_OUTPUT.contains(name);
    }

    /** Puts the file on disk, and then under its name. */
    void commit() throws IOException {
        try {
            if (draft != null) {
                draft.commit();
            }
        } catch (IOException e) {
            throw cannotWrite(name, e);
        }
    }

    /** Deletes what has not been committed. Any thread may call it. */
    @Override
    public void close() {
        try {
            if (draft != null) {
                draft.close();
            } else if (!isStandardOutput()) {
                channel.close();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(Sink.class).error("Could not tidy up after {}: {}", name, Causes.of(e));
        }
    }
}
