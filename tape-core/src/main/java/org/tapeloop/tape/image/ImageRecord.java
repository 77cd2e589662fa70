package org.tapeloop.tape.image;

/**
 * A block of an image, or with no data a filemark.
 *
 * @param bad the image flags the block as read with an error. It has what could be recovered, which may be nothing
 */
@SuppressWarnings("ArrayRecordComponent") // passed on, never compared
public record ImageRecord(byte[] data, boolean bad) {
    static final ImageRecord FILEMARK = good(new byte[0]);

    static ImageRecord good(byte[] data) {
        return new ImageRecord(data, false);
    }

    public boolean isFilemark() {
        return data.length == 0 && !bad;
    }
}
