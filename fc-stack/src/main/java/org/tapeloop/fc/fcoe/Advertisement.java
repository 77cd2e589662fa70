package org.tapeloop.fc.fcoe;

import java.util.List;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;

/**
 * An FCF's discovery advertisement.
 *
 * @param priority a lower value is preferred
 */
record Advertisement(
        int flags,
        int priority,
        MacAddress mac,
        Wwn switchName,
        FipDescriptor.Fabric fabric,
        FipDescriptor.KeepAlive keepAlive) {

    static Advertisement of(FipMessage message) throws MalformedFrameException {
        return new Advertisement(
                message.flags(),
                message.require(FipDescriptor.PRIORITY).asPriority(),
                message.require(FipDescriptor.MAC).asMac(),
                message.require(FipDescriptor.NAME).asName(),
                message.require(FipDescriptor.FABRIC).asFabric(),
                message.require(FipDescriptor.FKA_ADV_PERIOD).asKeepAlive());
    }

    FipMessage message() {
        return new FipMessage(
                FipOperation.ADVERTISEMENT,
                flags,
                List.of(
                        FipDescriptor.priority(priority),
                        FipDescriptor.mac(mac),
                        FipDescriptor.name(switchName),
                        FipDescriptor.fabric(fabric),
                        FipDescriptor.keepAlive(keepAlive)));
    }

    boolean has(int flagBits) {
        return (flags & flagBits) == flagBits;
    }

    boolean isFromSameFcf(Advertisement other) {
        return mac.equals(other.mac) && switchName.equals(other.switchName) && fabric.equals(other.fabric);
    }
}
