package org.tapeloop.adapter.vfio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A server with a toy device, and a machine that is connected to it. */
abstract class ServerFixture {
    final ToyDevice device = new ToyDevice();
    Path path;
    VfioUserServer server;
    VirtualMachine machine;

    @BeforeEach
    void connect(@TempDir Path folder) throws IOException {
        path = folder.resolve("device.sock");
        start(Duration.ofMinutes(1));
    }

    @AfterEach
    void disconnect() {
        machine.close();
        server.close();
    }

    /** For a test in which the server gives up on its client. */
    void restartImpatient() throws IOException {
        disconnect();
        start(Duration.ofSeconds(1));
        device.resets.drainPermits();
    }

    private void start(Duration limit) throws IOException {
        server = new VfioUserServer(path, limit);
        server.start(device);
        machine = new VirtualMachine(path);
    }

    /** The server resets the device last of all when a client has gone. */
    void awaitReset() throws InterruptedException {
        assertThat(device.resets.tryAcquire(1, TimeUnit.MINUTES)).isTrue();
    }

    static void assertRefused(int errno, ThrowingCallable command) {
        assertThatIOException().isThrownBy(command).withMessage("refused with error " + errno);
    }
}
