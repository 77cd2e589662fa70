package org.tapeloop.appliance.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tapeloop.lab.capture.CaptureReader;
import org.tapeloop.transport.PortThread;

class CaptureTest {
    private final PortThread thread = new PortThread("ports");
    private final Capture capture = new Capture(thread);

    @TempDir
    Path folder;

    @AfterEach
    void close() {
        thread.close();
        capture.close();
    }

    @Test
    void onlyStartingOverReplacesAFileAndOnlyACapture() throws IOException {
        Path file = Files.writeString(folder.resolve("a.pcapng"), "precious");
        Path link = Files.createSymbolicLink(folder.resolve("b.pcapng"), folder.resolve("elsewhere"));
        assertThatThrownBy(() -> capture.start(file, 1000)).isInstanceOf(FileAlreadyExistsException.class);
        assertThatThrownBy(() -> capture.start(link, 1000)).isInstanceOf(FileAlreadyExistsException.class);
        assertThatThrownBy(() -> capture.startOver(file)).hasMessageContaining("would overwrite");
        assertThat(file).hasContent("precious");
        assertThat(folder.resolve("elsewhere")).doesNotExist();

        Path earlier = folder.resolve("c.pcapng");
        capture.start(earlier, 1000);
        thread.run(() -> capture.ethernet(Unpooled.wrappedBuffer(new byte[60])));
        capture.stop();
        assertThat(framesIn(earlier)).isOne();
        capture.startOver(earlier);
        capture.stop();
        assertThat(framesIn(earlier)).isZero();
    }

    @Test
    void atItsLimitACaptureWantsNoMoreFramesAndMissesNone() throws IOException {
        Path file = folder.resolve("a.pcapng");
        capture.start(file, 2500);
        thread.run(() -> {
            for (int frame = 0; frame < 10; frame++) {
                capture.ethernet(Unpooled.wrappedBuffer(new byte[1000]));
            }
        });
        assertThat(thread.call(capture::isWanted)).isFalse();
        assertThat(capture.missedFrames()).isZero();
        assertThat(capture.status())
                .isEqualTo(new CaptureStatus(false, file.toString(), 2, 0, "it has reached its limit of 2500 B"));
        capture.stop();
        assertThat(framesIn(file)).isEqualTo(2);
    }

    private static int framesIn(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            CaptureReader reader = new CaptureReader(in);
            int frames = 0;
            while (reader.next() != null) {
                frames++;
            }
            return frames;
        }
    }
}
