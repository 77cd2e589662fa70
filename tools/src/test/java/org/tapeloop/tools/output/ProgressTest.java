package org.tapeloop.tools.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressTest {
    private final StringWriter screen = new StringWriter();
    private final AtomicLong nanos = new AtomicLong();

    @Test
    void theProgressBarIsDrawnNowAndThenAndWiped() {
        try (Progress progress = new Progress(new PrintWriter(screen), "", OptionalLong.of(900_000_000), nanos::get)) {
            progress.accept(1);
            nanos.set(2_000_000_000);
            progress.accept(300_000_000);
            progress.accept(300_000_001);
        }
        assertThat(screen.toString())
                .isEqualTo("\r\033[K[##########--------------------] 33%  300.0 MB  150.0 MB/s  4 s left\r\033[K");
    }

    @Test
    void namedWorkIsDrawnOnceItsWholeIsKnown() {
        Progress progress = new Progress(new PrintWriter(screen), "Verifying ", OptionalLong.empty(), nanos::get);
        nanos.set(2_000_000_000);
        progress.show(5, 0);
        progress.show(5, 10);
        assertThat(screen.toString()).isEqualTo("\r\033[KVerifying [###############---------------] 50%");
    }
}
