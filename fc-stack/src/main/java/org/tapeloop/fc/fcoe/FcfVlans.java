package org.tapeloop.fc.fcoe;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;

/**
 * The VLANs that a forwarder names and serves. One that has been given a VLAN serves only that. One that has not names
 * VLAN 0, which means "no VLAN" to fipvlan and "a tag with identifier 0" to iPXE, and serves both forms.
 *
 * <p>Linux's qedf driver ignores VLAN 0, so it is also offered VLAN 1002, its own fallback. Real storage networks
 * commonly use VLAN 1002 too, so a host is served there only if it was offered that VLAN or addresses this forwarder
 * directly.
 */
final class FcfVlans {
    static final int FALLBACK = 1002;

    private static final int MAX_REMEMBERED = 4 * Fcf.MAX_ENODES;

    private final int configured;
    private final Set<MacAddress> offeredFallback = new LinkedHashSet<>();

    FcfVlans(int configured) {
        this.configured = configured;
    }

    /**
     * The VLANs for the answer to a VLAN request. qedf takes the last, and iPXE the first. fipvlan would log in on each,
     * so only a request with a node name gets two: qedf's has one, and those of the other two have none.
     */
    List<Integer> offer(MacAddress enode, FipMessage request) {
        if (configured != VlanTag.NONE || request.find(FipDescriptor.NAME) == null) {
            return List.of(configured);
        }
        offeredFallback.remove(enode);
        offeredFallback.add(enode);
        if (offeredFallback.size() > MAX_REMEMBERED) {
            offeredFallback.remove(offeredFallback.iterator().next());
        }
        return List.of(VlanTag.NONE, FALLBACK);
    }

    /**
     * Whether a frame that is not on the configured VLAN is served all the same.
     *
     * @param toUsAlone the frame bears the forwarder's own address, as those of a host that outlived a restart do
     */
    boolean servesFallback(int vlan, MacAddress source, boolean toUsAlone) {
        return configured == VlanTag.NONE && vlan == FALLBACK && (toUsAlone || offeredFallback.contains(source));
    }
}
