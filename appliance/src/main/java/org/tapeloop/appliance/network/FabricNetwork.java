package org.tapeloop.appliance.network;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.SocketAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.capture.Capture;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.Zoning;
import org.tapeloop.fc.fcp.DevicePort;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.runtime.Counters;

/** Every port of the library is an N_Port of the built-in switch. */
public final class FabricNetwork implements Network {
    private final Capture capture;
    private final SwitchSide builtIn;
    private @Nullable FabricSwitch fabric;

    public FabricNetwork(NetworkContext context) throws IOException {
        capture = context.capture();
        builtIn = new SwitchSide(context);
    }

    @Override
    public void start(Wwn nodeName, Zoning zoning) {
        fabric = builtIn.start(nodeName, zoning);
    }

    @Override
    public void stop() {
        builtIn.stop();
    }

    @Override
    public Optional<String> obstacle(List<LocalPort> ports) {
        return builtIn.ethernet.obstacle();
    }

    @Override
    public PortLink newLink(DevicePort device) {
        Link link = new TappedLink(requireNonNull(fabric).newDirectLink(), (direction, frame) -> {
            // Commands and data are in the capture already, from the Ethernet side.
            if (frame.header().type() != FcType.FCP) {
                capture.loop(frame);
            }
        });
        return new PortLink(link, new Counters<>(Drop.class));
    }

    @Override
    public Optional<SocketAddress> fcoeAddress() {
        return builtIn.ethernet.address();
    }

    @Override
    public Optional<FabricSwitch> fabric() {
        return Optional.ofNullable(fabric);
    }

    @Override
    public List<String> describe() {
        return builtIn.ethernet.describe("fabric");
    }
}
