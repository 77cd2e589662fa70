package org.tapeloop.transport.ethernet;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcoe.Enode;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.fcoe.FcoeFraming;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.transport.Endpoint;
import org.tapeloop.transport.PortThread;

/** A listening FCoE socket that has as many connections as it takes. */
class EvictionTest {
    private static final int LIMIT_MILLIS = 60_000;

    private final PortThread thread = new PortThread("test");
    private final PortStatistics statistics = new PortStatistics();
    private final EthernetSegment segment = new EthernetSegment(thread, statistics.drops);
    private final BlockingQueue<MacAddress> heard = new LinkedBlockingQueue<>();
    private final List<Socket> sockets = new ArrayList<>();
    private final PortThread hostThread = new PortThread("hosts");
    private SocketAddress address;

    private void listen(Duration patience) throws IOException {
        segment.plugLocal((header, frame) -> {
            if (header.etherType() == 0x0800) {
                heard.add(header.source());
            }
        });
        address = new EthernetStreams(segment, statistics.drops, thread, patience)
                .listen(Endpoint.socket("127.0.0.1:0"))
                .localAddress();
    }

    @AfterEach
    void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
        hostThread.close();
        thread.close();
    }

    private Socket connect(String hex) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.connect(address);
        socket.setSoTimeout(LIMIT_MILLIS);
        socket.getOutputStream().write(HexFormat.of().parseHex(hex));
        return socket;
    }

    /** Sends a frame that is not FCoE, and returns once that has reached the segment. */
    private Socket connectAndChatter() throws Exception {
        int number = sockets.size();
        Socket socket = connect("0000003cffffffffffff02000000%04x0800".formatted(number) + "00".repeat(46));
        assertThat(heard.poll(LIMIT_MILLIS, TimeUnit.MILLISECONDS)).isEqualTo(new MacAddress(0x02L << 40 | number));
        return socket;
    }

    private static void awaitEnd(Socket socket) throws IOException {
        socket.getInputStream().readAllBytes();
    }

    private LocalPort logIn(long name) throws Exception {
        PortStatistics own = new PortStatistics();
        EthernetSegment wire = new EthernetSegment(hostThread, own.drops);
        new EthernetStreams(wire, own.drops, hostThread).connect(address).sync();
        PortIdentity identity = new PortIdentity("host", new Wwn(name), new Wwn(name ^ 1), "TAPELOOP", "host");
        Enode.Settings settings =
                new Enode.Settings(MacAddress.of(identity.portName()), identity.nodeName(), FcoeFraming.MAX_FCOE_BYTES);
        LocalPort host = hostThread.call(() -> {
            Enode enode = new Enode(settings, wire, hostThread, hostThread.allocator(), own.drops);
            LocalPort port = new LocalPort(identity, enode.newLink(), hostThread, own, true, Gate.OPEN);
            port.start(new FcpInitiator(port, hostThread.allocator(), FcpInitiator.FULL_RECOVERY));
            return port;
        });
        for (int waited = 0; !hostThread.call(host::isOnline); waited += 10) {
            assertThat(waited).as("waiting for its login").isLessThan(LIMIT_MILLIS);
            Thread.sleep(10);
        }
        return host;
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "00", "0000003cffff", "0000000401020304"})
    void aConnectionThatHasSentNoWholeFrameGoesBeforeAnOlderOneThatHas(String junk) throws Exception {
        listen(Duration.ZERO);
        Socket guest = connectAndChatter();
        Socket oldestSilent = connect(junk);
        while (sockets.size() < EthernetStreams.MAX_CONNECTIONS) {
            connect(junk);
        }

        connectAndChatter();

        awaitEnd(oldestSilent);
        assertThat(guest.getInputStream().readNBytes(64))
                .as("the newcomer's frame")
                .hasSize(64);
    }

    @Test
    void aHostGetsInPastConnectionsThatNeverLogInAndIsNeverEvictedItself() throws Exception {
        listen(Duration.ZERO);
        FabricSwitch fabric = new FabricSwitch(new Wwn(0x3L << 60 | 0xFFFF), Zoning.OPEN, thread, statistics);
        thread.run(new Fcf(fabric, segment, FcoeFraming.MAX_FCOE_BYTES, thread, thread.allocator())::start);
        LocalPort first = logIn(0x3000_0000_0011_0001L);
        while (sockets.size() < EthernetStreams.MAX_CONNECTIONS - 1) {
            connectAndChatter();
        }

        LocalPort second = logIn(0x3000_0000_0022_0001L);

        awaitEnd(sockets.get(0));
        assertThat(thread.call(fabric::registrations)).hasSize(2);
        assertThat(List.of(first, second)).allMatch(host -> hostThread.call(host::isOnline));
    }

    @Test
    void aNewcomerIsRefusedWhileTheOthersStillHaveTimeToLogIn() throws Exception {
        listen(Duration.ofHours(1));
        while (sockets.size() < EthernetStreams.MAX_CONNECTIONS) {
            connect("");
        }

        assertThat(connect("").getInputStream().read()).isEqualTo(-1);
    }
}
