// Turning a chosen picture into an avatar.

/** A JPEG of this size stays well under the 150 kB that a profile takes, whatever it shows. */
const SIDE = 256;

/** The middle square of a picture, scaled down, as a `data:` URL. Drawing it also drops where and when it was taken. */
export async function toAvatar(file: File): Promise<string> {
  const picture = await createImageBitmap(file);
  const canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
  const context = canvas.getContext('2d');
  if (!context) throw new Error('Pictures cannot be drawn here.');
  const { width, height } = picture;
  const square = Math.min(width, height);
  // JPEG has no transparency, and would turn it black.
  context.fillStyle = 'white';
  context.fillRect(0, 0, SIDE, SIDE);
  context.imageSmoothingQuality = 'high';
  context.drawImage(
    picture,
    (width - square) / 2,
    (height - square) / 2,
    square,
    square,
    0,
    0,
    SIDE,
    SIDE,
  );
  picture.close();
  return canvas.toDataURL('image/jpeg', 0.85);
}
