/** A blog, in its first version or its second. */
import { DataTypes, literal } from 'sequelize';

export function define(sequelize, version) {
  const second = version === 2;
  const Author = sequelize.define(
    'author',
    {
      email: { type: DataTypes.STRING(second ? 200 : 120), allowNull: false },
      role: { type: DataTypes.ENUM('reader', 'writer', ...(second ? ['admin'] : [])), defaultValue: 'reader' },
      profile: { type: DataTypes.JSONB, defaultValue: { theme: 'dark' } },
      karma: { type: DataTypes.INTEGER, allowNull: false, defaultValue: 0, comment: 'Never below zero' },
      ...(second && { active: { type: DataTypes.BOOLEAN, defaultValue: true } }),
    },
    {
      indexes: [
        { fields: ['email'], unique: true },
        { fields: ['role'], using: 'hash' },
        { fields: ['profile'], using: 'gin', operator: 'jsonb_path_ops' },
      ],
    },
  );
  const Post = sequelize.define(
    'post',
    {
      id: { type: DataTypes.UUID, primaryKey: true, defaultValue: literal('gen_random_uuid()') },
      title: { type: DataTypes.TEXT, allowNull: false },
      keywords: { type: DataTypes.ARRAY(DataTypes.TEXT), defaultValue: [] },
      price: { type: DataTypes.DECIMAL(8, 2), defaultValue: 1.5, allowNull: second },
      ...(!second && { draft: DataTypes.BOOLEAN }),
    },
    {
      paranoid: true,
      indexes: [
        { name: 'live_title', fields: ['title'], unique: true, where: { deletedAt: null } },
        { fields: ['keywords'], using: 'gin' },
        ...(second ? [{ name: 'dearest', fields: [{ name: 'price', order: 'DESC' }, 'title'] }] : []),
      ],
    },
  );
  const Tag = sequelize.define(
    'tag',
    { name: DataTypes.TEXT },
    { timestamps: false, indexes: [{ fields: ['name'], unique: true }] },
  );
  Author.hasMany(Post, { onDelete: second ? 'CASCADE' : 'RESTRICT' });
  Post.belongsTo(Author);
  Post.belongsToMany(Tag, { through: 'post_tag', timestamps: false });
  Tag.belongsToMany(Post, { through: 'post_tag', timestamps: false });
  return { Author, Post, Tag };
}
