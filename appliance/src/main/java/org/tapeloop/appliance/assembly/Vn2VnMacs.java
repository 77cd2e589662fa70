package org.tapeloop.appliance.assembly;

import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.frame.Wwn;

/**
 * Gives each of a library's VN2VN ports an ENode MAC address of its own. The usual address has only the last five bytes
 * of the port name, and names that a user gives may differ only before those.
 */
final class Vn2VnMacs {
    private final Map<MacAddress, Wwn> owners = new HashMap<>();

    /** The usual address, unless another port has it. The whole name then seeds another, so a restart gives the same. */
    MacAddress assign(Wwn portName) {
        SplittableRandom others = new SplittableRandom(portName.bits());
        MacAddress address = MacAddress.of(portName);
        while (!owners.computeIfAbsent(address, free -> portName).equals(portName)) {
            address = MacAddress.of(new Wwn(others.nextLong()));
        }
        return address;
    }
}
