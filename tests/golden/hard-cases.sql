-- A database with the values and the names that other databases find hard to take.
CREATE TABLE dbo.Owners (
    Id int IDENTITY(10, 5) CONSTRAINT PK_Owners PRIMARY KEY,
    Code nvarchar(20) NOT NULL UNIQUE,
    Note nvarchar(max),
    Photo varbinary(max),
    Until datetime2(7),
    Seen datetimeoffset(3),
    Price money,
    Share decimal(38, 20),
    Node hierarchyid,
    Good xml,
    Bad xml
)
GO
INSERT dbo.Owners (Code, Note, Photo, Until, Seen, Price, Share, Node, Good, Bad) VALUES
    (N'a', N'one
\.
\! echo two', 0x00FF5C, '9999-12-31T23:59:59.9999999', '2024-01-01T00:30:00.250+01:00', 15.99, 0.5, N'/1/2/', N'<a/>', N'<a>'),
    (N'b', N'x' + NCHAR(0) + N'y', NULL, NULL, NULL, NULL, 0.12345678901234567891, NULL, NULL, NULL)
GO
CREATE TABLE dbo.Sites (
    Owner nvarchar(20) CONSTRAINT FK_Sites REFERENCES dbo.Owners (Code) ON DELETE CASCADE,
    Place geography,
    Plot geometry,
    fid int
)
GO
INSERT dbo.Sites VALUES
    (N'A', geography::STGeomFromText('POINT (2 1 3 4)', 4326), geometry::STGeomFromText('CIRCULARSTRING (0 0, 1 1, 2 0)', 27700), 7),
    (NULL, NULL, NULL, NULL)
GO
CREATE TABLE dbo.Arcs (Shape geography)
INSERT dbo.Arcs VALUES (geography::STGeomFromText('CIRCULARSTRING (0 0, 3 4, 8 -1)', 4326))
CREATE TABLE dbo.Sphere (Shape geography)
INSERT dbo.Sphere VALUES (geography::STGeomFromText('POINT (2 1)', 104001))
CREATE TABLE dbo.Plots (Shape geometry)
INSERT dbo.Plots VALUES (geometry::STGeomFromText('POLYGON ((0 0, 9 0, 9 9, 0 0))', 27700))
CREATE TABLE dbo.HoleFirst (Shape geography)
INSERT dbo.HoleFirst VALUES
    (geography::STGeomFromText('POLYGON ((1 1, 1 2, 2 2, 1 1), (0 0, 9 0, 9 9, 0 9, 0 0))', 4326))
CREATE TABLE [gpkg "x"; --].[:y] (
    [a_name_that_is_longer_than_the_sixty_three_bytes_that_PostgreSQL_has_1] int,
    [a_name_that_is_longer_than_the_sixty_three_bytes_that_PostgreSQL_has_2] int,
    [xmin] int
)
INSERT [gpkg "x"; --].[:y] VALUES (1, 2, 3)
GO
CREATE VIEW dbo.Everyone AS SELECT Code FROM dbo.Owners
GO
