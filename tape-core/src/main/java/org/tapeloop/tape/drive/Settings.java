package org.tapeloop.tape.drive;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.tapeloop.scsi.unit.Nexus;

/** What hosts change of the drive's behaviour. A family's mode pages set it. */
public final class Settings {
    static final int VARIABLE = 0;
    private static final Duration WRITE_DELAY_UNIT = Duration.ofMillis(100);

    private final boolean headerPerNexus;
    private final Map<Nexus, Header> ownHeaders = new HashMap<>();
    private Header sharedHeader = Header.DEFAULT;
    private Duration writeDelay = Duration.ZERO;
    private boolean compressing;
    private boolean softwareWriteProtect;
    private boolean appendOnly;
    private long warningZoneBytes;
    private Keys.Source keys = nexus -> Keys.NONE;
    private Function<Nexus, BlockProtection> protection = nexus -> BlockProtection.NONE;

    /** What the mode parameter header and block descriptor set. A block length of 0 is variable. */
    public record Header(int blockLength, int bufferedMode) {
        static final Header DEFAULT = new Header(VARIABLE, 1);

        boolean isBuffered() {
            return bufferedMode != 0;
        }
    }

    Settings(boolean headerPerNexus) {
        this.headerPerNexus = headerPerNexus;
    }

    public Header header(Nexus nexus) {
        return headerPerNexus ? ownHeaders.getOrDefault(nexus, Header.DEFAULT) : sharedHeader;
    }

    public boolean isCompressing() {
        return compressing;
    }

    /** For the blocks that hosts send from now on. */
    public void setCompressing(boolean on) {
        compressing = on;
    }

    public boolean isSoftwareWriteProtected() {
        return softwareWriteProtect;
    }

    public void setSoftwareWriteProtect(boolean on) {
        softwareWriteProtect = on;
    }

    public boolean isAppendOnly() {
        return appendOnly;
    }

    public void setAppendOnly(boolean on) {
        appendOnly = on;
    }

    /** Sets how far before early warning the programmable early warning zone begins; 0 for no such zone. */
    public void setWarningZoneBytes(long bytes) {
        warningZoneBytes = bytes;
    }

    public void encryptWith(Keys.Source source) {
        keys = source;
    }

    public void protectBlocksWith(Function<Nexus, BlockProtection> source) {
        protection = source;
    }

    long warningZoneBytes() {
        return warningZoneBytes;
    }

    Keys.Source keys() {
        return keys;
    }

    BlockProtection protection(Nexus nexus) {
        return protection.apply(nexus);
    }

    /** Zero if idle data may stay in the buffer for ever. */
    Duration writeDelay() {
        return writeDelay;
    }

    void setWriteDelay(int tenths) {
        writeDelay = WRITE_DELAY_UNIT.multipliedBy(tenths);
    }

    void setHeader(Nexus nexus, Header header) {
        if (headerPerNexus) {
            ownHeaders.put(nexus, header);
        } else {
            sharedHeader = header;
        }
    }

    void restoreHeaders() {
        ownHeaders.clear();
        sharedHeader = Header.DEFAULT;
    }

    void restoreHeader(Nexus nexus) {
        ownHeaders.remove(nexus);
    }
}
