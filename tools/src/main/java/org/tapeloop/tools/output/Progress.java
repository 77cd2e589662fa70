package org.tapeloop.tools.output;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Times some work, and shows how far it has come on one line of a terminal, which is wiped at the end. */
public final class Progress implements LongConsumer, AutoCloseable {
    private static final Duration PERIOD = Duration.ofMillis(100);
    private static final int BAR_CHARACTERS = 30;
    private static final String WIPE = "\r\033[K";

    private final PrintWriter terminal;
    private final String work;
    private final OptionalLong total;
    private final LongSupplier clock;
    private long startNanos;
    private long shownNanos;
    private boolean shown;
    private boolean closed;

    Progress(PrintWriter terminal, String work, OptionalLong total, LongSupplier clock) {
        this.work = work;
        this.terminal = terminal;
        this.total = total;
        this.clock = clock;
        restart();
    }

    /** For a transfer of so many bytes, which {@link #accept} is told of. It shows nothing unless standard error is a terminal. */
    public static Progress onTerminal(PrintWriter err, OptionalLong total) {
        return new Progress(ifTerminal(err), "", total, System::nanoTime);
    }

    /** Likewise for work with a name, which {@link #show} is told of. */
    public static Progress onTerminal(PrintWriter err, String work) {
        return new Progress(ifTerminal(err), work + " ", OptionalLong.empty(), System::nanoTime);
    }

    private static PrintWriter ifTerminal(PrintWriter err) {
        return isTerminal() ? err : new PrintWriter(Writer.nullWriter());
    }

    /** Java has no isatty, and its Console speaks only for standard input and output, which are often the pipe. */
    private static boolean isTerminal() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/.*|tty.*|console)");
        } catch (IOException noProc) {
            return false;
        }
    }

    public synchronized void restart() {
        startNanos = clock.getAsLong();
        shownNanos = startNanos;
    }

    /** To the millisecond, and never 0. */
    public synchronized double seconds() {
        return Math.max(1, Duration.ofNanos(clock.getAsLong() - startNanos).toMillis()) / 1000.0;
    }

    @Override
    public void accept(long bytes) {
        draw(() -> line(bytes));
    }

    /** In any unit. A whole of 0 is one that is not known. */
    public void show(long done, long whole) {
        if (whole > 0) {
            draw(() -> bar(done, whole));
        }
    }

    private synchronized void draw(Supplier<String> line) {
        long now = clock.getAsLong();
        if (!closed && now - shownNanos >= PERIOD.toNanos()) {
            shownNanos = now;
            shown = true;
            terminal.print(WIPE + work + line.get());
            terminal.flush();
        }
    }

    private String line(long bytes) {
        double rate = bytes / seconds();
        String amount = size((double) bytes) + "  " + size(rate) + "/s";
        if (total.isEmpty() || bytes == 0 || bytes > total.getAsLong()) {
            return amount;
        }
        return bar(bytes, total.getAsLong()) + "  " + amount + "  "
                + (long) Math.ceil((total.getAsLong() - bytes) / rate) + " s left";
    }

    private static String bar(long done, long whole) {
        double part = Math.min(1, (double) done / whole);
        int filled = (int) (part * BAR_CHARACTERS);
        return "[" + "#".repeat(filled) + "-".repeat(BAR_CHARACTERS - filled) + "] " + (int) (part * 100) + "%";
    }

    /** In thousands, as tape is counted. */
    public static String size(double bytes) {
        int power = Math.max(1, Math.min(4, (int) (Math.log10(Math.max(bytes, 1)) / 3)));
        return String.format(Locale.ROOT, "%.1f %cB", bytes / Math.pow(1000, power), "kMGT".charAt(power - 1));
    }

    @Override
    public synchronized void close() {
        if (shown && !closed) {
            terminal.print(WIPE);
            terminal.flush();
        }
        closed = true;
    }
}
