package org.tapeloop.transport.fibre;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.UnpooledByteBufAllocator;
import java.io.IOException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.loop.hub.Bypass;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.loop.hub.SlotStatus;
import org.tapeloop.transport.PortThread;

/** The loop over real loopback sockets, with a thread for each "process". The timeout only ends a test that hangs. */
@Timeout(120)
class FibreOverTcpTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true);
    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private final PortThread library = closing(new PortThread("ports"));
    private final Hub hub = new Hub(library, allocator);
    private final BlockPort drive = BlockPort.add(library, hub, "drive", 10);
    private final FibreServer server = listen(ANY_PORT);

    @AfterEach
    void closeEverythingAndLeakNothing() throws Exception {
        while (!open.isEmpty()) {
            open.pop().close();
        }
        assertThat(allocator.metric().usedDirectMemory()).isZero();
    }

    private <T extends AutoCloseable> T closing(T resource) {
        open.push(resource);
        return resource;
    }

    private FibreServer listen(InetSocketAddress address) {
        return closing(
                FibreServer.listen(library.eventLoop(), address, hub::plug).join());
    }

    private FibreClient plug(PortThread node, BlockPort host) {
        node.run(() -> host.port.start(host));
        return closing(
                FibreClient.dial(node.eventLoop(), server.address(), stream -> host.port.attach(stream, allocator))
                        .join());
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        while (!condition.getAsBoolean()) {
            Thread.sleep(5);
        }
    }

    private static void awaitLoop(BlockPort... ports) throws InterruptedException {
        await(() -> Stream.of(ports).allMatch(port -> port.seesPorts(ports.length)));
    }

    @Test
    void aHostAndACascadedHubWriteAtOnceAfterAThirdHasComeAndGone() throws InterruptedException {
        PortThread first = closing(new PortThread("ports"));
        BlockPort host = new BlockPort(first, "host", 1);
        plug(first, host);
        PortThread second = closing(new PortThread("ports"));
        Hub farHub = new Hub(second, allocator);
        BlockPort farHost = BlockPort.add(second, farHub, "far", 2);
        closing(FibreClient.dial(second.eventLoop(), server.address(), stream -> farHub.plug("uplink", stream))
                .join());
        BlockPort third = new BlockPort(first, "third", 3);
        FibreClient thirdFibre = plug(first, third);
        awaitLoop(drive, host, farHost, third);
        thirdFibre.close();
        awaitLoop(drive, host, farHost);

        first.run(() -> host.write(drive.port.alpa(), 10, 300));
        second.run(() -> farHost.write(drive.port.alpa(), 10, 300));
        await(() -> host.answers == 10 && farHost.answers == 10);
        assertThat(drive.goodFrames).isEqualTo(6000);
        assertThat(host.up.positionMap()).isEqualTo(drive.up.positionMap()).doesNotHaveDuplicates();
        assertThat(hub.errors().get(LinkError.INVALID_TRANSMISSION_WORD)).isZero();
        assertThat(hub.errors().get(LinkError.LOSS_OF_SIGNAL)).isOne();
    }

    @Test
    void aHostFindsItsWayBackAfterTheServerRestarts() throws InterruptedException {
        PortThread node = closing(new PortThread("ports"));
        BlockPort host = new BlockPort(node, "host", 1);
        plug(node, host);
        awaitLoop(drive, host);
        int alpa = host.up.alpa();

        server.close();
        await(() -> host.down && drive.seesPorts(1));
        listen(server.address());
        awaitLoop(drive, host);
        assertThat(host.up.alpa()).isEqualTo(alpa);
    }

    @Test
    void theSocketCarriesTransmissionCharactersAndGarbageOnItGetsBypassed() throws Exception {
        try (Socket socket =
                new Socket(server.address().getAddress(), server.address().getPort())) {
            // K28.5 D21.4 D21.5 D21.5 (IDLE), then K28.5 D21.0 D24.7 D23.7 (LIP F8,F7).
            assertThat(HexFormat.of().formatHex(socket.getInputStream().readNBytes(16 * 5)))
                    .isEqualTo("3eaa2aaaaa".repeat(4) + "3eaa4cc7a1".repeat(12));
            socket.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
            await(() -> hub.bypasses().get(Bypass.NOISE) == 1);
            assertThat(library.call(hub::snapshot))
                    .extracting(SlotStatus::bypass)
                    .containsExactly(null, Bypass.NOISE);
        }
        await(() -> library.call(hub::snapshot).size() == 1);
    }

    @Test
    void anAddressInUseAndAHubThatIsNotThereFailWithTheSystemsReason() throws IOException {
        assertThatThrownBy(() -> listen(server.address())).hasCauseInstanceOf(BindException.class);
        try (Socket unused = new Socket()) {
            unused.bind(ANY_PORT);
            InetSocketAddress nobody = (InetSocketAddress) unused.getLocalSocketAddress();
            assertThatThrownBy(() -> FibreClient.dial(library.eventLoop(), nobody, ByteStream::close)
                            .join())
                    .hasCauseInstanceOf(ConnectException.class);
        }
    }
}
