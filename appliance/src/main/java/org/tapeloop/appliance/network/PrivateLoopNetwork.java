package org.tapeloop.appliance.network;

import java.io.IOException;
import java.net.SocketAddress;
import java.util.List;
import java.util.Optional;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.loop.hub.Hub;

/** Every port of the library is an NL_Port on one hub, with no fabric. */
public final class PrivateLoopNetwork implements Network {
    private final LoopSide loop;

    public PrivateLoopNetwork(NetworkContext context) throws IOException {
        loop = new LoopSide(context);
    }

    @Override
    public void leave() {
        loop.leave();
    }

    @Override
    public PortLink newLink(DevicePort device) {
        return loop.newLink(device);
    }

    @Override
    public Optional<SocketAddress> fibreAddress() {
        return loop.address();
    }

    @Override
    public Optional<Hub> hub() {
        return Optional.of(loop.hub);
    }

    @Override
    public List<String> describe() {
        return loop.describe("private loop");
    }
}
