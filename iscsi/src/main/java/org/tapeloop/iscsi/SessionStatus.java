package org.tapeloop.iscsi;

/**
 * A session that is logged in to a target.
 *
 * @param isid 12 hexadecimal digits
 * @param address the initiator's end of the connection
 * @param authentication {@code none}, {@code one-way} or {@code mutual}
 */
public record SessionStatus(
        String initiatorName,
        String isid,
        String address,
        String port,
        String authentication,
        boolean headerDigest,
        boolean dataDigest) {}
