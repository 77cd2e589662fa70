package org.tapeloop.iscsi;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A session's operational parameters, from the RFC's defaults through their negotiation (RFC 7143, 13). */
final class Parameters {
    static final String SEGMENT_LENGTH = "MaxRecvDataSegmentLength";
    static final String FIRST_BURST_LENGTH = "FirstBurstLength";

    private static final int MIN_LENGTH = 512;
    private static final int MAX_LENGTH = 0xFFFFFF;
    private static final int MAX_SECONDS = 3600;
    private static final int MAX_COUNT = 0xFFFF;
    private static final String CRC32C_NAME = "CRC32C";
    private static final String YES = "Yes";
    private static final String NO = "No";

    boolean headerDigest;
    boolean dataDigest;
    boolean initialR2t = true;
    boolean immediateData = true;
    int sendSegmentBytes = Limits.DEFAULT_SEGMENT_BYTES;
    int receiveSegmentBytes = Limits.DEFAULT_SEGMENT_BYTES;
    int maxBurstBytes = 256 * 1024;
    int firstBurstBytes = 64 * 1024;

    /** Takes the initiator's MaxRecvDataSegmentLength, which is declared and gets no answer. */
    void declareSegmentLength(String value) throws ProtocolError {
        sendSegmentBytes = length(value).orElseThrow(() -> new ProtocolError(SEGMENT_LENGTH + " is out of range"));
    }

    static boolean knows(String key) {
        return !new Parameters().negotiate(key, "").equals(TextKeys.NOT_UNDERSTOOD);
    }

    /** Adopts the result of an initiator's offer, and returns the answer to it. */
    String negotiate(String key, String offer) {
        Optional<?> answer = switch (key) {
            case "HeaderDigest" -> adopt(digest(offer), name -> headerDigest = name.equals(CRC32C_NAME));
            case "DataDigest" -> adopt(digest(offer), name -> dataDigest = name.equals(CRC32C_NAME));
            case "InitialR2T" -> adopt(yesOrNo(offer), value -> initialR2t = value.equals(YES));
            case "ImmediateData" -> adopt(yesOrNo(offer), value -> immediateData = value.equals(YES));
            case "MaxBurstLength" ->
                adopt(length(offer), bytes -> {
                    maxBurstBytes = bytes;
                    firstBurstBytes = Math.min(firstBurstBytes, bytes);
                });
            case FIRST_BURST_LENGTH ->
                adopt(
                        length(offer).map(bytes -> Math.min(bytes, Math.min(maxBurstBytes, Limits.SEGMENT_BYTES))),
                        bytes -> firstBurstBytes = bytes);
            case "MaxConnections", "MaxOutstandingR2T" ->
                TextKeys.number(offer, 1, MAX_COUNT).map(count -> 1);
            case "DefaultTime2Wait" -> TextKeys.number(offer, 0, MAX_SECONDS);
            case "DefaultTime2Retain" -> TextKeys.number(offer, 0, MAX_SECONDS).map(seconds -> 0);
            case "ErrorRecoveryLevel" -> TextKeys.number(offer, 0, 2).map(level -> 0);
            case "iSCSIProtocolLevel" -> TextKeys.number(offer, 0, 31).map(level -> Math.min(level, 1));
            case "DataPDUInOrder", "DataSequenceInOrder" -> yesOrNo(offer).map(value -> YES);
            // Markers are obsolete. RFC 7143 allows the answer No, which initiators of RFC 3720 understand.
            case "IFMarker", "OFMarker", "RDMAExtensions" -> yesOrNo(offer).map(value -> NO);
            case "IFMarkInt", "OFMarkInt", "SendTargets" -> Optional.empty();
            case "TaskReporting" -> firstOf(offer, "RFC3720");
            default -> Optional.of(TextKeys.NOT_UNDERSTOOD);
        };
        return answer.map(String::valueOf).orElse(TextKeys.REJECT);
    }

    private static <T> Optional<T> adopt(Optional<T> result, Consumer<T> setter) {
        result.ifPresent(setter);
        return result;
    }

    private static Optional<Integer> length(String value) {
        return TextKeys.number(value, MIN_LENGTH, MAX_LENGTH);
    }

    private static Optional<String> digest(String offer) {
        return firstOf(offer, CRC32C_NAME, "None");
    }

    private static Optional<String> yesOrNo(String offer) {
        return Optional.of(offer).filter(List.of(YES, NO)::contains);
    }

    private static Optional<String> firstOf(String offer, String... supported) {
        return TextKeys.list(offer).stream()
                .filter(List.of(supported)::contains)
                .findFirst();
    }
}
