package org.tapeloop.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.statistics.PortStatistics;

class BuiltInHostTest {
    /** A client that waits to repeat a command would otherwise keep its caller blocked for ever. */
    @Test
    void closingEndsEveryDelay() throws IOException {
        PortStatistics statistics = new PortStatistics();
        HostLink toSwitch = (thread, identity) -> new PortLink(
                new FabricSwitch(new Wwn(0x3L << 60 | 0xFFFF), Zoning.OPEN, thread, statistics).newDirectLink(),
                statistics.drops);
        BuiltInHost host = BuiltInHost.attach(toSwitch, BuiltInHost.newPortName());
        CompletableFuture<?> day = host.after(Duration.ofDays(1));
        host.after(Duration.ofMillis(1)).join();
        assertThat(day).isNotDone();

        host.close();

        assertThat(day).isDone();
        assertThat(host.after(Duration.ofDays(1))).isDone();
    }
}
