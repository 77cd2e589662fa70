package org.tapeloop.tools.host;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.OptionalLong;
import org.tapeloop.text.Causes;

/** What {@code write} reads: a file, a pipe or standard input. */
final class Source implements ReadableByteChannel {
    /**
     * Ctrl-C reaches every program of a pipeline, so the pipe may end just before this process hears of it. Waiting
     * this long for the signal keeps what was cut short from getting its filemark.
     */
    private static final Duration SIGNAL_GRACE = Duration.ofMillis(200);

    private final FileChannel channel;
    private final OptionalLong size;

    private Source(FileChannel channel, Path path) throws IOException {
        this.channel = channel;
        size = Files.isRegularFile(path) ? OptionalLong.of(channel.size()) : OptionalLong.empty();
    }

    static Source open(String name) throws IOException {
        if (name.equals(TransferCommand.STANDARD_STREAM)) {
            return new Source(new FileInputStream(FileDescriptor.in).getChannel(), Path.of("/dev/stdin"));
        }
        Path path = Path.of(name);
        if (Files.isDirectory(path)) {
            throw new IOException("cannot read " + name + ": it is a folder; pipe it through tar");
        }
        try {
            return new Source(FileChannel.open(path), path);
        } catch (IOException e) {
            throw new IOException("cannot read " + name + ": " + Causes.of(e), e);
        }
    }

    /** Empty for a pipe. */
    OptionalLong size() {
        return size;
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        int bytes = channel.read(into);
        if (bytes < 0 && size.isEmpty()) {
            try {
                Thread.sleep(SIGNAL_GRACE.toMillis());
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException("interrupted");
            }
        }
        return bytes;
    }

    @Override
    public boolean isOpen() {
        return channel.isOpen();
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
